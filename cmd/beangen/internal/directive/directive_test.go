package directive_test

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/cmd/beangen/internal/directive"
)

func ptr(n int) *int { return &n }

var valid = map[string]directive.Directive{
	"//bean:component":                                       &directive.Component{},
	"//bean:component\t lazy  ":                              &directive.Component{Lazy: true},
	"//bean:component\u00a0primary":                          &directive.Component{Primary: true},
	"//bean:component fallback // until there is a real one": &directive.Component{Fallback: true},
	`//bean:component name=a alias=b,c qualifier="d, e" by-name-only`: &directive.Component{
		Name: "a", Aliases: []string{"b", "c"}, Qualifiers: []string{"d", "e"}, ByNameOnly: true,
	},
	"//bean:component order=0 phase=-010 depends-on=db,http://x": &directive.Component{
		Order: ptr(0), Phase: ptr(-10), DependsOn: []string{"db", "http://x"},
	},
	`//bean:component scope=request init=A,B destroy=C profile="a & !b"`: &directive.Component{
		Scope: "request", Init: []string{"A", "B"}, Destroy: []string{"C"},
		Profile: directive.Profile{Text: "a & !b"},
	},
	"//bean:component name=`a \"b\"`":        &directive.Component{Name: `a "b"`},
	"//bean:param db name=x optional":        &directive.Param{Param: "db", Name: "x", Optional: true},
	"//bean:param name qualifier=größe":      &directive.Param{Param: "name", Qualifier: "größe"},
	"//bean:proxy":                           &directive.Proxy{},
	"//bean:proxy name=a target=b profile=c": &directive.Proxy{Name: "a", Target: "b", Profile: directive.Profile{Text: "c"}},
	"//bean:param db undecorated":            &directive.Param{Param: "db", Undecorated: true},
	"//bean:invoke phase=1 depends-on=a":     &directive.Invoke{Phase: ptr(1), DependsOn: []string{"a"}},
	"//bean:bind a.Map[K,  *V] // remark":    &directive.Bind{Interface: "a.Map[K, *V]"},

	"// bean.Invoke":                        nil,
	"// bean.Bind Store":                    nil,
	"// bean: find it":                      nil,
	"// bean: NoProxy":                      nil,
	"// bean:kind":                          nil,
	"// NewDB is a bean: component or not.": nil,
	"// bean: no bean of type shop.Mailer":  nil,
	"// bean: proxy for the cart":           nil,
	"// bean proxy":                         nil,
	"// mean: proxy":                        nil,
	"// bean.Provide defines a component.":  nil,
	`//bean:"name=x"`:                       nil,
	"// //bean:component":                   nil,
	"//\t//bean:component":                  nil,
	"//go:generate beangen":                 nil,
	"//nolint:param":                        nil,
}

func TestParse(t *testing.T) {
	for comment, want := range valid {
		got, err := directive.Parse(comment)
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("Parse(%q): error %v, -want +got:\n%s", comment, err, diff)
		}
	}
}

// In invalid, ^ marks the offset of the error and is not part of the comment.
var invalid = map[string]string{
	"^// bean:component":                            `"// bean:component" is not a directive; did you mean //bean:component?`,
	"^// bean:component nonsense":                   "did you mean //bean:component?",
	"^// bean: component lazy":                      "did you mean //bean:component?",
	"^//bean: component nonsense":                   "did you mean //bean:component?",
	"^//bean component lazy":                        "did you mean //bean:component?",
	"^// bean.component":                            "did you mean //bean:component?",
	"^//bean::proxy":                                "did you mean //bean:proxy?",
	"^//bean :proxy":                                "did you mean //bean:proxy?",
	"^//Bean:Component":                             "did you mean //bean:component?",
	"^//baen:param x optional":                      "did you mean //bean:param?",
	"^//beangen:component":                          "did you mean //bean:component?",
	"^///bean:component":                            "did you mean //bean:component?",
	"^// +bean:component":                           "did you mean //bean:component?",
	"^//\u00a0bean：component":                       "did you mean //bean:component?",
	"^/* bean: component */":                        "did you mean //bean:component?",
	"//bean:^componnet":                             "unknown directive //bean:componnet; did you mean //bean:component?",
	"//bean:^Proxy":                                 "did you mean //bean:proxy?",
	"//bean:^primary":                               "primary is an option",
	"//bean:^service":                               "the directives are bind, component, invoke, param, proxy",
	"//bean:component^(lazy)":                       "unexpected '('",
	"//bean:component ^primray":                     `no option "primray"; did you mean primary?`,
	"//bean:component ^dependsOn=a":                 "did you mean depends-on?",
	"//bean:component ^lazy,primary":                "separate options with spaces",
	"//bean:component ^name=a,lazy":                 "name takes one value",
	"//bean:proxy ^lazy":                            "its options are name, profile, target",
	"//bean:component lazy ^lazy":                   "lazy is given twice",
	"//bean:component ^lazy=true":                   "takes no value",
	"//bean:component ^name":                        "name needs a value",
	`//bean:component ^name=""`:                     "name needs a value",
	"//bean:component name ^= a":                    "without spaces",
	`//bean:component ^name="a`:                     "not a complete quoted string",
	`//bean:component name="a"^b`:                   "unexpected 'b'",
	`//bean:component ^name="a\nb"`:                 "unprintable",
	`//bean:component ^name="\xff"`:                 "unprintable",
	"//bean:component ^name=a\u200b":                `unprintable character: "a\u200b"`,
	`//bean:component ^name=" a"`:                   "starts or ends with a space",
	"//bean:component ^name='a'":                    "wrong kind of quotes",
	"//bean:component ^name=“a”":                    "wrong kind of quotes",
	"//bean:component ^alias=a, b":                  "empty item",
	"//bean:component ^alias=a,a":                   `lists "a" twice`,
	"//bean:component ^order=1.5":                   "whole number",
	"//bean:component ^phase=4294967296":            "fits in 32 bits",
	"//bean:component ^lazy scope=request":          "singletons only",
	"//bean:component scope=job ^phase=1":           "singletons only",
	"//bean:component scope=prototype ^destroy=End": "would never run",
	"//bean:component ^fallback primary":            "both primary and a fallback",
	"//bean:component ^profile=a,b":                 `join profiles with "|"`,
	"//bean:component ^profile=a|b&c":               "needs parentheses",
	"//bean:component ^profile=a||b":                `expected a profile name, found "|"`,
	"//bean:component ^profile=(a":                  `expected ")"`,
	"//bean:component ^profile=a)":                  `found ")"`,
	"//bean:component ^profile=a| b":                `goes in "quotes"`,
	`//bean:component ^profile="a b"`:               `found "b"`,
	"//bean:component ^profile=a;":                  "cannot be part of a name",
	"^// bean: invoke":                              "did you mean //bean:invoke?",
	"^// bean:bind Store":                           "did you mean //bean:bind?",
	"^// bean:Invoke":                               "did you mean //bean:invoke?",
	"//bean:^invoek":                                "did you mean //bean:invoke?",
	"//bean:invoke ^lazy":                           "its options are depends-on, phase, profile",
	"^//bean:bind":                                  "takes one interface",
	"^//bean:bind A, B":                             "write a line for each",
	"//bean:bind A ^name=a":                         "has no options",
	"^//bean:param":                                 "starts with the name of a parameter",
	"^//bean:param name=x":                          "starts with the name of a parameter",
	"^//bean:param db":                              "needs a parameter and a selector",
	"//bean:param db ^name=a qualifier=b":           "not both",
}

func TestParseErrors(t *testing.T) {
	for marked, want := range invalid {
		before, after, _ := strings.Cut(marked, "^")
		_, err := directive.Parse(before + after)
		var got *directive.Error
		if !errors.As(err, &got) || got.Offset != len(before) || !strings.Contains(got.Msg, want) {
			t.Errorf("Parse(%q) = %#v, want %q at offset %d", before+after, err, want, len(before))
		}
	}
}

func TestProfileHasTheContainersLimit(t *testing.T) {
	nested := func(levels int) string { return strings.Repeat("(", levels) + "a" + strings.Repeat(")", levels) }
	for _, expr := range []string{nested(1000), strings.Repeat("a|", 100_000) + "a"} {
		if _, err := directive.Parse("//bean:component profile=" + expr); err != nil {
			t.Error(err)
		}
	}
	_, err := directive.Parse("//bean:component profile=" + nested(1001))
	if err == nil || !strings.Contains(err.Error(), "more than 1000 levels") || len(err.Error()) > 200 {
		t.Errorf("got %.300v, want a short error that states the limit", err)
	}
}

func TestBindHasALimit(t *testing.T) {
	nested := func(levels int) string { return strings.Repeat("I[", levels) + "T" + strings.Repeat("]", levels) }
	if _, err := directive.Parse("//bean:bind " + nested(100)); err != nil {
		t.Error(err)
	}
	for levels, want := range map[int]string{101: "more than 100 levels", 200_000: "takes one interface"} {
		if _, err := directive.Parse("//bean:bind " + nested(levels)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d levels: got %.300v, want %q", levels, err, want)
		}
	}
}

// FuzzParse checks that an error is one line that points into the comment,
// and that what is accepted reads the same when it is written out again.
func FuzzParse(f *testing.F) {
	for comment := range valid {
		f.Add(comment)
	}
	for marked := range invalid {
		f.Add(strings.Replace(marked, "^", "", 1))
	}
	f.Fuzz(func(t *testing.T, comment string) {
		d, err := directive.Parse(comment)
		if err != nil {
			var e *directive.Error
			if !errors.As(err, &e) || d != nil || e.Offset < 0 || e.Offset >= len(comment) ||
				strings.ContainsAny(e.Msg, "\r\n") {
				t.Fatalf("Parse(%q) = %v, %#v", comment, d, err)
			}
			return
		}
		if d == nil {
			return
		}
		if !strings.HasPrefix(comment, "//bean:"+d.Verb()) {
			t.Fatalf("Parse(%q) accepted a %s", comment, d.Verb())
		}
		again, err := directive.Parse(write(d))
		if diff := cmp.Diff(d, again); diff != "" || err != nil {
			t.Fatalf("%q rewritten as %q: error %v, -first +second:\n%s", comment, write(d), err, diff)
		}
	})
}

func write(d directive.Directive) string {
	line := "//bean:" + d.Verb()
	text := func(key string, values ...string) {
		if value := strings.Join(values, ","); value != "" {
			line += " " + key + "=" + strconv.Quote(value)
		}
	}
	flag := func(key string, on bool) {
		if on {
			line += " " + key
		}
	}
	number := func(key string, n *int) {
		if n != nil {
			line += fmt.Sprintf(" %s=%d", key, *n)
		}
	}
	switch d := d.(type) {
	case *directive.Component:
		text("name", d.Name)
		text("alias", d.Aliases...)
		text("qualifier", d.Qualifiers...)
		text("scope", d.Scope)
		text("depends-on", d.DependsOn...)
		text("profile", d.Profile.Text)
		text("init", d.Init...)
		text("destroy", d.Destroy...)
		flag("primary", d.Primary)
		flag("fallback", d.Fallback)
		flag("by-name-only", d.ByNameOnly)
		flag("lazy", d.Lazy)
		number("order", d.Order)
		number("phase", d.Phase)
	case *directive.Param:
		flag(d.Param, true)
		text("name", d.Name)
		text("qualifier", d.Qualifier)
		flag("optional", d.Optional)
		flag("undecorated", d.Undecorated)
	case *directive.Invoke:
		text("depends-on", d.DependsOn...)
		text("profile", d.Profile.Text)
		number("phase", d.Phase)
	case *directive.Bind:
		line += " " + d.Interface
	case *directive.Proxy:
		text("name", d.Name)
		text("target", d.Target)
		text("profile", d.Profile.Text)
	}
	return line
}
