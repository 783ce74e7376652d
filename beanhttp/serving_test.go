package beanhttp_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func TestNoCrossTalkUnderLoad(t *testing.T) {
	const clients, requests = 64, 10_000
	type owner struct{ name atomic.Value }
	var built, destroyed, owners atomic.Int64
	c := beantest.Start(t, beanhttp.Module(), provideSessions(beanhttp.SessionConfig{Insecure: true}),
		bean.Provide(bean.Func1(func(r *http.Request) *unit { built.Add(1); return &unit{r} }),
			bean.WithScope(bean.Request), bean.WithDestroy(bean.Call(func(*unit) { destroyed.Add(1) }))),
		bean.Provide(bean.Func0(func() *owner { return new(owner) }),
			bean.WithScope(bean.Session), bean.WithDestroy(bean.Call(func(*owner) { owners.Add(1) }))),
		server(func(c *bean.Container) http.Handler {
			units, sessionOwners := bean.ProviderOf[*unit](c), bean.ProviderOf[*owner](c)
			h := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				u, unitErr := units.Get(r.Context())
				o, ownerErr := sessionOwners.Get(r.Context())
				if err := errors.Join(unitErr, ownerErr); err != nil {
					fmt.Fprint(w, err)
					return
				}
				o.name.CompareAndSwap(nil, r.FormValue("client"))
				fmt.Fprint(w, o.name.Load(), " ", u.r.FormValue("request"))
			})
			return bean.MustResolve[*beanhttp.Sessions](c).Middleware(beanhttp.Middleware(c)(h))
		}))

	addr := addrOf(t, c)
	var load sync.WaitGroup
	for i := range clients {
		client := newClient(t)
		client.Jar, _ = cookiejar.New(nil)
		load.Go(func() {
			for n := i; n < requests; n += clients {
				body, err := fetch(client, fmt.Sprintf("http://%s/?client=%d&request=%d", addr, i, n))
				if want := fmt.Sprint(i, " ", n); err != nil || body != want {
					t.Errorf("got %q, %v; want %q", body, err, want)
					return
				}
			}
		})
	}
	load.Wait()
	must(t, c.Close(t.Context()))
	check(t, "request beans built and destroyed, and session beans destroyed",
		[]int64{built.Load(), destroyed.Load(), owners.Load()}, []int64{requests, requests, clients})
}

// drainSite serves "served" for as long as its pool runs, and counts connections and requests.
type drainSite struct {
	c                 *bean.Container
	accepted, handled atomic.Int64
	connected         chan struct{}
	busy              chan struct{} // closed at the 500th request
}

func newDrainSite(t *testing.T) *drainSite {
	s := &drainSite{connected: make(chan struct{}, 1), busy: make(chan struct{})}
	var events journal[string]
	s.c = beantest.Start(t, beanhttp.Module(), bean.Provide(bean.Func1(func(c *bean.Container) *beanhttp.Server {
		h := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			if s.handled.Add(1) == 500 {
				close(s.busy)
			}
			if len(events.list()) == 0 {
				fmt.Fprint(w, "served")
			}
		})
		return beanhttp.NewServer(c, "127.0.0.1:0", beanhttp.Middleware(c)(h), beanhttp.Configure(func(server *http.Server) {
			server.ConnState = func(_ net.Conn, state http.ConnState) {
				if state == http.StateNew && s.accepted.Add(1) == 1 {
					close(s.connected)
				}
			}
		}))
	})), providePool(&events))
	return s
}

func TestShutdownUnderLoadLosesNoRequest(t *testing.T) {
	for name, keepAlive := range map[string]bool{"keep-alive": true, "a connection for each request": false} {
		t.Run(name, func(t *testing.T) {
			s := newDrainSite(t)
			addr := addrOf(t, s.c)
			var answered atomic.Int64
			var load sync.WaitGroup
			for range 32 {
				load.Go(func() {
					client := &http.Client{Transport: &http.Transport{
						DisableKeepAlives: !keepAlive,
						DialContext: func(ctx context.Context, network, addr string) (net.Conn, error) {
							if !s.c.Ready() { // the port is about to be someone else's
								return nil, bean.ErrClosed
							}
							return new(net.Dialer).DialContext(ctx, network, addr)
						},
					}}
					defer client.CloseIdleConnections()
					for {
						body, err := fetch(client, "http://"+addr)
						if err != nil {
							return
						}
						check(t, "body", body, "served")
						answered.Add(1)
					}
				})
			}
			<-s.busy
			must(t, s.c.Close(t.Context()))
			load.Wait()
			check(t, "answers, against requests handled", answered.Load(), s.handled.Load())
			if !keepAlive {
				check(t, "answers, against connections accepted", answered.Load(), s.accepted.Load())
			}
		})
	}
}

func TestRequestSentAfterShutdownBeganIsAnswered(t *testing.T) {
	s := newDrainSite(t)
	conn, err := net.Dial("tcp", addrOf(t, s.c))
	must(t, err)
	defer conn.Close()
	<-s.connected
	closed := make(chan error)
	go func() { closed <- s.c.Close(t.Context()) }()
	<-s.c.Done()
	time.Sleep(50 * time.Millisecond) // a slow client, which Shutdown alone would drop

	fmt.Fprint(conn, "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	must(t, err)
	body, err := io.ReadAll(resp.Body)
	must(t, errors.Join(err, resp.Body.Close(), <-closed))
	check(t, "body", string(body), "served")
}

func TestSilentConnectionDoesNotFailTheStop(t *testing.T) {
	s := newDrainSite(t)
	conn, err := net.Dial("tcp", addrOf(t, s.c))
	must(t, err)
	defer conn.Close()
	<-s.connected
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Second)
	defer cancel()
	must(t, s.c.Close(ctx))
}

func TestStopCutsOffARequestAtTheDeadline(t *testing.T) {
	entered, cancelled := make(chan struct{}), make(chan struct{})
	c := beantest.Start(t, bean.StopTimeout(50*time.Millisecond), server(func(*bean.Container) http.Handler {
		return http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			close(entered)
			<-r.Context().Done()
			close(cancelled)
		})
	}))
	client, url, fetched := newClient(t), "http://"+addrOf(t, c), make(chan error)
	go func() {
		_, err := fetch(client, url)
		fetched <- err
	}()
	<-entered
	if err := c.Close(t.Context()); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("Close: got %v, want DeadlineExceeded", err)
	}
	<-cancelled
	if err := <-fetched; err == nil {
		t.Error("the client got an answer, want a broken connection")
	}
}
