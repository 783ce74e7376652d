package profiles

import (
	"os"

	"github.com/bean/bean"
)

type (
	Mailer  struct{}
	Queue   struct{}
	Key     struct{}
	Service struct{}
)

func need[T any](T) (*Service, error) { return nil, nil }

func UnderOne() {
	bean.New(
		bean.ActiveProfiles(os.Getenv("PROFILE")),
		bean.Profile("!prod", bean.Supply(Mailer{})),
		bean.Profile("dev", bean.Supply(1)),
		bean.Provide(need[Mailer]), // want `(?s)no bean of type profiles.Mailer.*with the profile "prod"`
	)
}

func UnderNone() {
	bean.New(
		bean.ActiveProfiles(os.Args...),
		bean.Profile("dev | prod", bean.Supply(Queue{})),
		bean.Provide(need[Queue]), // want `(?s)no bean of type profiles.Queue.*with no profile`
	)
}

func Silenced() {
	//beanvet:ignore profile the launcher always sets one
	bean.New(
		bean.ActiveProfiles(os.Args...),
		bean.Profile("dev | prod", bean.Supply(Key{})),
		bean.Provide(need[Key]),
	)
}

func Right() {
	c, _ := bean.New(
		bean.ActiveProfiles(os.Getenv("PROFILE")),
		bean.Profile("prod", bean.Supply(Mailer{})),
		bean.Profile("!prod", bean.Supply(Mailer{})),
		bean.Profile("prod & eu", bean.Supply(Key{})),
		bean.Provide(need[Mailer]),
	)
	bean.MustResolve[Key](c)
	bean.MustResolve[Queue](c) // want `no bean of type profiles.Queue`
}

func start(profile string) {
	bean.New(bean.ActiveProfiles(profile), bean.Profile("dev | prod", bean.Supply(Key{})), bean.Provide(need[Key]))
}

func Constant() {
	for _, profile := range []string{"dev", "prod"} {
		start(profile)
	}
}

// There are more cases here than can be tried one by one.
func WithManyConditions(on []bool) {
	parts := []bean.Part{
		bean.ActiveProfiles(os.Args...),
		bean.Profile("!prod", bean.Supply(Queue{})),
		bean.Provide(need[Queue]), // want `(?s)no bean of type profiles.Queue.*that is so with the profile "prod" \[profile\]$`
	}
	for i := range 12 {
		parts = append(parts, bean.If(on[i], bean.Supply(i)))
	}
	bean.New(parts...)
}
