package beanhttp_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func ask(probe http.Handler) string {
	w := serve(probe, "/")
	return fmt.Sprint(w.Code, " ", w.Body)
}

func checked(name string, check func() error) bean.Part {
	return bean.Supply(name, bean.WithName(name), bean.WithHealthCheck(func(string, context.Context) error { return check() }))
}

func TestProbesThroughALife(t *testing.T) {
	var c *bean.Container
	var got []string
	probe := func(moment string) {
		got = append(got, fmt.Sprint(moment, ": ", serve(beanhttp.Liveness(c), "/").Code, serve(beanhttp.Readiness(c), "/").Code))
	}
	c = beantest.New(t,
		bean.Supply(0, bean.WithStart(bean.Call(func(int) { probe("starting") })), bean.WithStop(bean.Call(func(int) { probe("stopping") }))),
		bean.Listen(func(context.Context, bean.Closing) error { probe("closing"); return nil }))
	probe("new")
	must(t, c.Refresh(t.Context()))
	probe("running")
	c.Exit(nil)
	probe("asked to exit")
	must(t, c.Close(t.Context()))
	probe("closed")
	check(t, "liveness and readiness", got, []string{
		"new: 200 503", "starting: 200 503", "running: 200 200", "asked to exit: 200 503",
		"closing: 200 503", "stopping: 200 503", "closed: 503 503",
	})
}

func TestErrorsAreShownOnlyIfAskedFor(t *testing.T) {
	c := beantest.Start(t,
		checked("cache", func() error { return nil }),
		checked("db", func() error { return errors.New("<b>secret</b>\nqueue: ok") }))
	check(t, "liveness", ask(beanhttp.Liveness(c)), "200 ok\n")
	check(t, "readiness", ask(beanhttp.Readiness(c)), "503 unhealthy\n")

	w := serve(beanhttp.Readiness(c, beanhttp.ShowDetails()), "/")
	if !regexp.MustCompile(`^unhealthy\ncache: ok\ndb: .*<b>secret</b>\n +queue: ok\n(  .*\n)*$`).MatchString(w.Body.String()) {
		t.Errorf("readiness with details:\n%s", w.Body)
	}
	check(t, "header", w.Header(), http.Header{
		"Content-Type": {"text/plain; charset=utf-8"}, "X-Content-Type-Options": {"nosniff"}, "Cache-Control": {"no-store"},
	})

	c.Exit(errors.New("secret"))
	check(t, "liveness after a failure", ask(beanhttp.Liveness(c)), "503 failed\n")
	check(t, "with details", ask(beanhttp.Liveness(c, beanhttp.ShowDetails())), "503 failed\ncontainer: secret\n")
}

func TestReadinessSurvivesItsChecks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		c := beantest.Start(t, checked("hangs", func() error { <-release; return nil }), checked("panics", func() error { panic("boom") }))
		began := time.Now()
		check(t, "readiness", ask(beanhttp.Readiness(c)), "503 unhealthy\n")
		check(t, "time", time.Since(began), 5*time.Second)
	})
}

func TestShutdownDuringTheChecks(t *testing.T) {
	var c *bean.Container
	c = beantest.Start(t, checked("db", func() error { c.Exit(nil); return nil }))
	check(t, "readiness", ask(beanhttp.Readiness(c)), "503 not ready\n")
}
