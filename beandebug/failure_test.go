package beandebug_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

var errMigration = errors.New("migration <7> failed")

func failing(*shop.Pool, context.Context) error { return errMigration }

func poolWith(opts ...bean.Option[*shop.Pool]) bean.Part {
	return bean.Provide(shop.New[shop.Pool, context.Context](1), opts...)
}

// failures returns the bars that are marked with an error that holds the text.
func (p page) failures(text string) (steps []string) {
	for _, b := range p.Timeline.Bars {
		if b.Error != "" && strings.Contains(b.Error, text) {
			steps = append(steps, p.names(b.Box, b.Shared)+" "+b.Stage+map[bool]string{true: " later"}[b.Later])
		}
	}
	return steps
}

func TestPageSaysWhyStartUpFailed(t *testing.T) {
	const migration = "migration <7> failed"
	for name, test := range map[string]struct {
		part  bean.Part
		says  string
		steps []string
	}{
		"constructor": {bean.Provide(bean.Func0E(func() (*shop.Pool, error) { return nil, errMigration })), migration, []string{"pool construct"}},
		"setter":      {poolWith(bean.WithSetter(func(*shop.Pool, *shop.Mailer) { panic(errMigration) })), migration, []string{"pool init"}},
		"init":        {poolWith(bean.WithInit(failing)), migration, []string{"pool init"}},
		"decorator": {
			bean.Parts(poolWith(), bean.Decorate(func(*shop.Pool, *shop.Mailer) (*shop.Pool, error) { return nil, errMigration })),
			migration, []string{"pool init"},
		},
		"invoke":       {bean.Invoke(func(*shop.Mailer) error { return errMigration }, bean.WithName("migrate")), migration, []string{"migrate invoke"}},
		"call":         {bean.Autowire(func() (*shop.Pool, *shop.Cart, error) { return nil, nil, errMigration }), migration, []string{"pool+cart construct"}},
		"start":        {poolWith(bean.WithStart(failing)), migration, []string{"pool start"}},
		"manual start": {poolWith(bean.WithStart(failing), bean.WithLazy(), bean.WithStartup(bean.Manual)), migration, []string{"pool start"}},
		"listener":     {bean.Listen(func(context.Context, bean.Refreshed) error { return errMigration }), migration, nil},
		"prototype": {
			bean.Parts(poolWith(bean.WithScope(bean.Prototype), bean.WithInit(failing)), bean.Provide(shop.New[shop.Orders, *shop.Pool](1))),
			migration, nil,
		},
		"deadline": {
			poolWith(bean.WithInit(func(_ *shop.Pool, ctx context.Context) error { <-ctx.Done(); return ctx.Err() })),
			"deadline exceeded", []string{"pool init"},
		},
		"abandoned": {poolWith(bean.WithStart(shop.Takes[shop.Pool](600_000))), "abandoned", []string{"pool start"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer time.Sleep(time.Hour) // for the step that was abandoned
				c := container(t, bean.Provide(shop.New[shop.Mailer, context.Context](1)), test.part)
				before := text(t, beandebug.Of(c).WriteJSON)
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				err := c.Start(ctx)

				p := pageOf(t, c)
				if err == nil || p.StartErr != err.Error() || !strings.Contains(p.StartErr, test.says) {
					t.Errorf("Start returned %v, and the page says %q; want %q in both", err, p.StartErr, test.says)
				}
				if diff := cmp.Diff(test.steps, p.failures(test.says)); diff != "" {
					t.Errorf("failed steps: %s", diff)
				}
				if diff := cmp.Diff(before, text(t, beandebug.Of(c).WriteJSON)); diff != "" {
					t.Errorf("the failure changed the JSON: %s", diff)
				}
			})
		})
	}
}

func TestPageShowsFailuresAfterStartUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := started(t, bean.Provide(shop.New[shop.Mailer, context.Context](1)), poolWith(bean.WithLazy(), bean.WithInit(failing)))
		time.Sleep(time.Minute)
		_, err := bean.Resolve[*shop.Pool](c)
		c.Exit(err)

		p := pageOf(t, c)
		if err == nil || p.StartErr != "" || p.ExitCause != err.Error() {
			t.Errorf("after %v, the start-up's error is %q and the cause of the exit %q", err, p.StartErr, p.ExitCause)
		}
		if diff := cmp.Diff([]string{"pool init later"}, p.failures(errMigration.Error())); diff != "" {
			t.Error(diff)
		}
	})
}
