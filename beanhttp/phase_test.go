package beanhttp_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

// A watchedServer is a bean that embeds a server, and says whether that listens.
type watchedServer struct {
	*beanhttp.Server
	listener chan net.Listener
}

func provideWatched(name string, opts ...bean.Option[*watchedServer]) bean.Part {
	return bean.Provide(bean.Func1(func(c *bean.Container) *watchedServer {
		s := &watchedServer{listener: make(chan net.Listener, 1)}
		s.Server = beanhttp.NewServer(c, "127.0.0.1:0", http.HandlerFunc(write), beanhttp.Configure(func(server *http.Server) {
			server.BaseContext = func(l net.Listener) context.Context {
				s.listener <- l
				return context.Background()
			}
		}))
		return s
	}), append(opts, bean.WithName(name))...)
}

// listens asks the listener, since a port that is closed may be someone else's.
func (s *watchedServer) listens() bool {
	l := <-s.listener
	defer func() { s.listener <- l }()
	return l.(*net.TCPListener).SetDeadline(time.Time{}) == nil
}

func TestServersOfAPhaseStopListeningTogether(t *testing.T) {
	for name, stop := range map[string]func(*bean.Container, context.Context) error{"Stop": (*bean.Container).Stop, "Close": (*bean.Container).Close} {
		t.Run(name, func(t *testing.T) {
			entered, release := make(chan struct{}), make(chan struct{})
			c := beantest.Start(t, provideWatched("probes", bean.WithPhase(-1)), provideWatched("backend"), provideWatched("admin"),
				bean.Supply("a client", bean.WithName("client"), bean.WithDependsOn("backend")),
				server(func(*bean.Container) http.Handler {
					return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
						close(entered)
						<-release
						write(w, r)
					})
				}, bean.WithDependsOn("client")))
			watched, err := bean.LookupMap[*watchedServer](c)
			must(t, err)
			done, client, url := make(chan error), newClient(t), "http://"+addrOf(t, c)
			go func() {
				_, err := fetch(client, url)
				done <- err
			}()
			<-entered
			go func() { done <- stop(c, t.Context()) }()

			eventually(t, "admin stops listening", func() bool { return !watched["admin"].listens() })
			check(t, "the one of another phase listens", watched["probes"].listens(), true)
			check(t, "the one that is needed listens", watched["backend"].listens(), true)
			close(release)
			must(t, errors.Join(<-done, <-done))
		})
	}
}

func TestServersInsideExplicitStopListeningTogether(t *testing.T) {
	listened := true
	c := beantest.Start(t, bean.Explicit(provideWatched("admin", bean.WithPhase(beanhttp.ServerPhase),
		bean.WithStart((*watchedServer).Start), bean.WithStop(func(s *watchedServer, ctx context.Context) error {
			listened = s.listens()
			return s.Stop(ctx)
		}))), server(says("api")))
	admin := beantest.Resolve[*watchedServer](t, c)
	check(t, "admin listens", admin.listens(), true)
	must(t, c.Close(t.Context()))
	check(t, "admin listened until its own turn", listened, false)
}

func TestOtherServersGoOnWhileTheContainerRuns(t *testing.T) {
	errStart := errors.New("cannot start")
	c := beantest.New(t, provideWatched("admin"), server(says("api"), bean.WithStartup(bean.Manual)),
		bean.Supply("last", bean.WithStartup(bean.Manual), bean.WithPhase(beanhttp.ServerPhase+1),
			bean.WithStart(func(string, context.Context) error { return errStart })))
	must(t, c.Refresh(t.Context()))
	admin, api := beantest.Resolve[*watchedServer](t, c), beantest.Resolve[*beanhttp.Server](t, c)
	must(t, errors.Join(api.Start(t.Context()), api.Stop(t.Context())))
	check(t, "listens after another was stopped by hand", admin.listens(), true)
	check(t, "Start fails", errors.Is(c.Start(t.Context()), errStart), true)
	check(t, "listens after a Start was undone", admin.listens(), true)
}

func checkSays(t *testing.T, err error, text string, times int) {
	t.Helper()
	if !errors.Is(err, context.DeadlineExceeded) || strings.Count(err.Error(), text) != times || strings.Contains(err.Error(), "abandoned") {
		t.Errorf("got %v, want a DeadlineExceeded that says %q %d times", err, text, times)
	}
}

func TestEachServerSaysThatItCutOffRequests(t *testing.T) {
	t.Parallel()
	entered := make(chan struct{})
	hang := func(c *bean.Container) http.Handler {
		return beanhttp.Middleware(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			entered <- struct{}{}
			<-r.Context().Done() // with the body unread
		}))
	}
	c := beantest.Start(t, bean.StopTimeout(time.Second),
		server(hang, bean.WithName("a")), server(hang, bean.WithName("b")), server(says("idle"), bean.WithName("c")))
	failed := make(chan error)
	for _, name := range []string{"a", "b"} {
		client, url := newClient(t), "http://"+addrOf(t, c, bean.Named(name))
		go func() {
			_, err := client.Post(url, "text/plain", strings.NewReader("body"))
			failed <- err
		}()
		<-entered
	}
	err := c.Close(t.Context())
	checkSays(t, err, "cut off unfinished requests", 2)
	check(t, "lines of the error", strings.Count(err.Error(), "\n")+1, 2)
	check(t, "clients that failed", []bool{<-failed != nil, <-failed != nil}, []bool{true, true})
}

func TestStopSaysWhatItGaveUpOn(t *testing.T) {
	for name, text := range map[string]string{"session": "still in its session", "websocket": "has not returned"} {
		synctest.Test(t, func(t *testing.T) {
			s := newSite(t, beanhttp.SessionConfig{})
			middleware := s.sessions.Middleware
			if name == "websocket" {
				middleware = beanhttp.WebSocket(s.c)
			}
			go serve(middleware(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-t.Context().Done() })), "/")
			synctest.Wait()
			checkSays(t, s.c.Stop(t.Context()), text, 1)
		})
	}
}
