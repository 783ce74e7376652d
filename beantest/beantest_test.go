package beantest_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// A spy is a test whose failures are only recorded.
type spy struct {
	testing.TB
	events   []string
	cleanups []func()
}

func (s *spy) Cleanup(f func())                  { s.cleanups = append(s.cleanups, f) }
func (s *spy) Errorf(format string, args ...any) { s.note("error: " + fmt.Sprintf(format, args...)) }
func (s *spy) note(event string)                 { s.events = append(s.events, event) }

func (s *spy) Fatalf(format string, args ...any) {
	s.note("fatal: " + fmt.Sprintf(format, args...))
	runtime.Goexit()
}

func (s *spy) service(startErr, destroyErr error) bean.Part {
	step := func(name string, err error) bean.Hook[int] {
		return func(_ int, ctx context.Context) error {
			s.note(name)
			return errors.Join(err, ctx.Err())
		}
	}
	return bean.Supply(7, bean.WithStart(step("start", startErr)), bean.WithDestroy(step("destroy", destroyErr)))
}

// working is a bean whose worker does f.
func working(f func() error) bean.Part {
	return bean.Supply(7, bean.WithRun(bean.CallE(func(int) error { return f() })))
}

func TestHelpers(t *testing.T) {
	boom := errors.New("boom")
	for name, test := range map[string]struct {
		body func(*spy)
		want []string
	}{
		"nothing is built": {func(s *spy) { beantest.New(s, s.service(nil, nil)) }, []string{"end"}},
		"started and closed": {
			func(s *spy) { s.note(fmt.Sprint(beantest.Resolve[int](s, beantest.Start(s, s.service(nil, nil))))) },
			[]string{"start", "7", "end", "destroy"},
		},
		"wrong wiring":     {func(s *spy) { beantest.New(s, nil) }, []string{"fatal: bean: part 1"}},
		"failed start":     {func(s *spy) { beantest.Start(s, s.service(boom, nil)) }, []string{"start", "destroy", "fatal: bean: WithStart"}},
		"failed lookup":    {func(s *spy) { beantest.Resolve[int](s, beantest.New(s), bean.Named("x")) }, []string{`fatal: bean: no bean named "x"`}},
		"failed close":     {func(s *spy) { beantest.Start(s, s.service(nil, boom)) }, []string{"start", "end", "destroy", "error: closing"}},
		"failed worker":    {func(s *spy) { <-beantest.Start(s, working(func() error { return boom })).Done() }, []string{"end", "error: "}},
		"panicking worker": {func(s *spy) { <-beantest.Start(s, working(func() error { panic(boom) })).Done() }, []string{"end", "error: "}},
		"failed worker, started by the test": {
			func(s *spy) {
				c := beantest.New(s, working(func() error { return boom }))
				s.note(fmt.Sprint(c.Start(s.Context())))
				<-c.Done()
			},
			[]string{"<nil>", "end", "error: "},
		},
		"a failure that Run has returned": {
			func(s *spy) { s.note(beantest.New(s, working(func() error { return boom })).Run(s.Context()).Error()) },
			[]string{"bean: WithRun", "end"},
		},
		"an exit with no cause": {func(s *spy) { beantest.Start(s).Exit(nil) }, []string{"end"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := &spy{TB: t}
			// By now the test's context is cancelled, as it is for real clean-ups.
			t.Cleanup(func() {
				for _, f := range s.cleanups {
					f()
				}
				if !slices.EqualFunc(s.events, test.want, strings.HasPrefix) {
					t.Errorf("got %q, want %q", s.events, test.want)
				}
			})
			done := make(chan struct{})
			go func() {
				defer close(done)
				test.body(s)
				s.note("end")
			}()
			<-done
		})
	}
}
