package beanhttp

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/bean/bean"
)

// Liveness returns a handler for the probe that asks whether to restart the
// process. It answers with status 200 unless the container has closed or was told
// to exit with an error, and then with 503.
//
// It runs no health checks, as a restart does not mend a database. It passes
// during start-up and an orderly shutdown, which a restart would cut short.
func Liveness(c *bean.Container, opts ...ProbeOption) http.Handler {
	mustHave(c, "Liveness")
	p := configured(opts)
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		switch err := c.ExitCause(); {
		case err != nil:
			p.answer(w, http.StatusServiceUnavailable, "failed", bean.Check{Bean: "container", Err: err})
		case c.State() == bean.StateClosed:
			p.answer(w, http.StatusServiceUnavailable, "closed")
		default:
			p.answer(w, http.StatusOK, "ok")
		}
	})
}

// Readiness returns a handler for the probe that asks whether to send traffic. It
// answers with status 200 if the container is [bean.Container.Ready] and passes
// [bean.Container.Health], and otherwise with 503. So it fails until start-up is
// over, and from the moment shutdown begins.
//
// The checks have until the deadline of the request's context, or five seconds.
func Readiness(c *bean.Container, opts ...ProbeOption) http.Handler {
	mustHave(c, "Readiness")
	p := configured(opts)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !c.Ready() {
			p.answer(w, http.StatusServiceUnavailable, "not ready")
			return
		}
		switch checks, err := c.Health(r.Context()); {
		case !c.Ready(): // shutdown began during the checks
			p.answer(w, http.StatusServiceUnavailable, "not ready")
		case err != nil:
			p.answer(w, http.StatusServiceUnavailable, "unhealthy", checks...)
		default:
			p.answer(w, http.StatusOK, "ok", checks...)
		}
	})
}

// A ProbeOption configures [Liveness] or [Readiness].
type ProbeOption func(*probe)

// ShowDetails adds a line to the response for each check, with the bean's name and
// the text of its error. Errors can hold addresses and credentials, so use it
// only where no stranger can ask.
func ShowDetails() ProbeOption {
	return func(p *probe) { p.details = true }
}

type probe struct {
	details bool
}

func (p probe) answer(w http.ResponseWriter, status int, verdict string, checks ...bean.Check) {
	h := w.Header()
	h.Set("Content-Type", "text/plain; charset=utf-8")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	fmt.Fprintln(w, verdict)
	if !p.details {
		return
	}
	for _, check := range checks {
		outcome := "ok"
		if check.Err != nil {
			outcome = check.Err.Error()
		}
		// Further lines are indented, so that none can pass for another check.
		fmt.Fprintln(w, strings.ReplaceAll(check.Bean+": "+outcome, "\n", "\n  "))
	}
}
