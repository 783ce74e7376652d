// Package kubernetes runs a container as a pod needs it: with probes that answer
// from first to last, and a shutdown that is over before the kill.
package kubernetes

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Budget fits the shutdown into a pod's terminationGracePeriodSeconds, 30 s by
// default, and leaves a third for a preStop sleep and for hooks that come late.
func Budget(grace time.Duration) bean.Part {
	return bean.Parts(bean.StopTimeout(grace/4), bean.ShutdownTimeout(grace*2/3))
}

// Probes returns a server that is not to be a bean. The container starts no bean
// until all are built, so a bean would not answer during a migration in an init hook.
func Probes(c *bean.Container, addr string) *beanhttp.Server {
	mux := http.NewServeMux()
	mux.Handle("GET /livez", beanhttp.Liveness(c))
	mux.Handle("GET /readyz", beanhttp.Readiness(c))
	return beanhttp.NewServer(c, addr, mux)
}

// Run runs c, with the probes answering before it begins and until it has closed.
func Run(ctx context.Context, c *bean.Container, probes *beanhttp.Server) error {
	if err := probes.Start(ctx); err != nil {
		return err
	}
	err := c.Run(ctx)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	return errors.Join(err, probes.Stop(ctx))
}
