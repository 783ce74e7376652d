package bean_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

func TestAFailedStartUpIsRemembered(t *testing.T) {
	type part struct{}
	errFailed := errors.New("it failed")
	with := func(opts ...bean.Option[*part]) bean.Part {
		return bean.Provide(bean.Func0(func() *part { return new(part) }), opts...)
	}
	fail := func(*part, context.Context) error { return errFailed }
	wait := func(_ *part, ctx context.Context) error { <-ctx.Done(); return ctx.Err() }
	hang := func(*part, context.Context) error { time.Sleep(time.Hour); return nil }

	for _, tc := range []struct {
		name  string
		part  bean.Part
		stage string // that has an Err
		says  string
	}{
		{"constructor", bean.Provide(bean.Func0E(func() (*part, error) { return nil, errFailed })), "construct", "it failed"},
		{"init", with(bean.WithInit(fail)), "init", "it failed"},
		{"start", with(bean.WithStart(fail)), "start", "it failed"},
		{"panic", with(bean.WithInit(func(*part, context.Context) error { panic("oh no") })), "init", "oh no"},
		{"deadline", with(bean.WithStart(wait)), "start", "deadline exceeded"},
		{"abandoned", with(bean.WithInit(hang)), "init", "abandoned"},
		{"listener", bean.Parts(with(), bean.Listen(func(context.Context, bean.Refreshed) error { return errFailed })), "", "it failed"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				defer time.Sleep(time.Hour)
				c, err := bean.New(tc.part)
				if err != nil || c.StartErr() != nil {
					t.Fatal(err, c.StartErr())
				}
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				err = c.Refresh(ctx)
				if again := c.Refresh(t.Context()); !errors.Is(again, bean.ErrClosed) {
					t.Errorf("a second Refresh returned %v", again)
				}
				if got := c.StartErr(); got == nil || got.Error() != err.Error() || !strings.Contains(got.Error(), tc.says) {
					t.Errorf("StartErr is %v, and Refresh returned %v; want %q in both", got, err, tc.says)
				}
				info := c.Beans()[0]
				for stage, span := range map[string]bean.Span{"construct": info.Construct, "init": info.Init, "start": info.Start} {
					if (span.Err != nil) != (stage == tc.stage) || span.Err != nil && !strings.Contains(span.Err.Error(), tc.says) {
						t.Errorf("the error of %s is %v", stage, span.Err)
					}
				}
			})
		})
	}
}

func TestAStageThatBeginsAgainForgetsItsError(t *testing.T) {
	type part struct{}
	errFailed := errors.New("it failed")
	outcome := errFailed
	c, err := bean.New(bean.Provide(bean.Func0(func() *part { return new(part) }),
		bean.WithStartup(bean.Manual), bean.WithStart(func(*part, context.Context) error { return outcome })))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close(t.Context())
	for _, outcome = range []error{errFailed, nil} {
		for _, err := range []error{c.Start(t.Context()), c.StartErr(), c.Beans()[0].Start.Err} {
			if !errors.Is(err, outcome) {
				t.Errorf("got %v, want %v", err, outcome)
			}
		}
	}
}
