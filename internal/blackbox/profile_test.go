package bean_test

import (
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestProfiles(t *testing.T) {
	var parts []bean.Part
	for _, expr := range []string{"default", "dev", "!prod", "DEV | test", "prod&eu", "!(dev|test) & !default"} {
		parts = append(parts, bean.Profile(expr, newThing(expr)))
	}
	parts = append(parts, bean.Module("m", bean.Profile("prod", bean.If(true, bean.Profile("!eu", newThing("nested"))), bean.If(false, newThing("never")))))
	for active, want := range map[string]string{
		"":               "default; !prod",
		" , ":            "default; !prod",
		"Dev":            "dev; !prod; DEV | test",
		"test,\tDEFAULT": "default; !prod; DEV | test",
		"prod":           "!(dev|test) & !default; nested",
		" EU, prod\r\n":  "prod&eu; !(dev|test) & !default",
	} {
		c := beantest.New(t, append(parts, bean.Module("late", bean.ActiveProfiles(active)), bean.If(false, bean.ActiveProfiles("dev")))...)
		wantEqual(t, strings.Join(names(c), "; "), want)
	}
}

func TestAPartUnderTwoProfiles(t *testing.T) {
	shared := bean.Module("shared", newThing("a"))
	c := beantest.New(t, bean.ActiveProfiles("x"), bean.ActiveProfiles("b"), bean.Profile("a", shared), bean.Profile("b", shared))
	wantEqual(t, names(c), []string{"a"})
	wantEqual(t, names(childOf(t, c, bean.Profile("x", newThing("inherited")))), []string{"inherited"})
}

func TestMalformedProfiles(t *testing.T) {
	for _, expr := range []string{"", " ", "!", "dev|", "|dev", "dev||test", "dev test", "dev,test", "(dev", "dev)", "()", "a|b&c", "dev!", "\xff", "a\x00"} {
		wantError(t, refused(bean.Profile("off", bean.Profile(expr))), bean.ErrInvalid, "malformed")
	}
	for _, active := range []string{"!prod", "dev|test", "dev;test", `"dev"`, "\ufeffdev"} {
		wantError(t, refused(bean.ActiveProfiles(active)), bean.ErrInvalid, "not a profile name")
	}
	wantError(t, refused(bean.Profile("default", bean.ActiveProfiles("dev"))), bean.ErrInvalid)
}

func TestProfilesNestOnlySoDeep(t *testing.T) {
	for _, opener := range []string{"(", "!", "!(", "(a&"} {
		err := refused(bean.Profile(strings.Repeat(opener, 5_000_000) + "dev"))
		wantError(t, err, bean.ErrInvalid, "deep")
		wantReadable(t, err)
	}
	deep, long := strings.Repeat("(", 50)+"default"+strings.Repeat(")", 50), strings.Repeat("a|", 100_000)+"default"
	wantEqual(t, names(beantest.New(t, bean.Profile(deep, newThing("deep")), bean.Profile(long, newThing("long")))), []string{"deep", "long"})
}
