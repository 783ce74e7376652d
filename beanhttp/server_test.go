package beanhttp_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func says(text string) func(*bean.Container) http.Handler {
	return func(*bean.Container) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, text) })
	}
}

func configured(configure func(*http.Server)) bean.Part {
	return bean.Provide(bean.Func1(func(c *bean.Container) *beanhttp.Server {
		return beanhttp.NewServer(c, "127.0.0.1:0", http.HandlerFunc(write), beanhttp.Configure(configure))
	}))
}

func TestTwoServersAcrossStopAndStart(t *testing.T) {
	c := beantest.New(t, server(says("api"), bean.WithName("api")), server(says("debug"), bean.WithName("debug")))
	check(t, "address before Start", beantest.Resolve[*beanhttp.Server](t, c, bean.Named("api")).Addr(), nil)
	for range 2 {
		must(t, c.Start(t.Context()))
		for _, name := range []string{"api", "debug"} {
			body, err := fetch(newClient(t), "http://"+addrOf(t, c, bean.Named(name)))
			must(t, err)
			check(t, "body", body, name)
		}
		must(t, c.Stop(t.Context()))
	}
	must(t, c.ExitCause())
}

func TestBusyPortFailsTheStart(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	var events journal[string]
	err = beantest.New(t, configured(func(s *http.Server) { s.Addr = taken.Addr().String() }), providePool(&events)).Refresh(t.Context())
	if opErr := (*net.OpError)(nil); !errors.As(err, &opErr) || !strings.Contains(err.Error(), taken.Addr().String()) {
		t.Errorf("got %v, want an error from listening that names the address", err)
	}
	check(t, "events", events.list(), []string{"pool stopped"})
}

func TestBadServer(t *testing.T) {
	for cause, configure := range map[string]func(*http.Server){
		"nil function":   nil,
		"nil handler":    func(s *http.Server) { s.Handler = nil },
		"empty address":  func(s *http.Server) { s.Addr = "" },
		"no certificate": func(s *http.Server) { s.TLSConfig = new(tls.Config) },
	} {
		if err := beantest.New(t, configured(configure)).Refresh(t.Context()); !errors.Is(err, bean.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an ErrInvalid that says %q", err, cause)
		}
	}
}

func TestDefaultTimeouts(t *testing.T) {
	var got []time.Duration
	beantest.Start(t, configured(func(s *http.Server) {
		got = []time.Duration{s.ReadHeaderTimeout, s.ReadTimeout, s.WriteTimeout, s.IdleTimeout}
	}))
	check(t, "timeouts", got, []time.Duration{10 * time.Second, time.Minute, 0, 2 * time.Minute})
}

func TestFailureWhileServingEndsRun(t *testing.T) {
	var events journal[string]
	c := beantest.New(t, providePool(&events), configured(func(s *http.Server) {
		s.BaseContext = func(l net.Listener) context.Context {
			l.Close()
			return context.Background()
		}
	}))
	if err := c.Run(t.Context()); !errors.Is(err, net.ErrClosed) {
		t.Errorf("got %v, want the listener's error", err)
	}
	check(t, "events", events.list(), []string{"pool stopped"})
}

func TestHTTPSLeavesTheCallersValuesAlone(t *testing.T) {
	config, client := borrowTLS(t)
	config.NextProtos = append(make([]string, 0, 3), "http/1.1")
	nextProto := map[string]func(*http.Server, *tls.Conn, http.Handler){}
	c := beantest.Start(t, configured(func(s *http.Server) {
		s.TLSConfig, s.TLSNextProto, s.Protocols = config, nextProto, new(http.Protocols)
		s.Protocols.SetHTTP2(true)
	}))
	resp, err := client.Get("https://" + addrOf(t, c))
	must(t, err)
	must(t, resp.Body.Close())
	check(t, "protocol", resp.Proto, "HTTP/2.0")
	check(t, "NextProtos, and the room behind them", config.NextProtos[:3], []string{"http/1.1", "", ""})
	check(t, "entries of TLSNextProto", len(nextProto), 0)
}
