package beanhttp_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

// A peer is a WebSocket bean.
type peer struct {
	room     string
	basket   *basket
	messages int
}

// answerLines upgrades the connection and answers each line. Like some WebSocket
// libraries, it pays no heed to the context.
func answerLines(w http.ResponseWriter, r *http.Request) {
	conn, buffers, err := http.NewResponseController(w).Hijack()
	if err != nil {
		panic(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: lines\r\n\r\n")
	for lines := bufio.NewScanner(buffers); lines.Scan(); {
		p := bean.MustResolve[*peer](bean.From(r.Context()))
		p.messages++
		fmt.Fprintf(conn, "%s: message %d, basket %d\n", p.room, p.messages, p.basket.number)
	}
}

// dial upgrades a connection, and returns a function that sends a line and reads the answer.
func dial(t *testing.T, addr, path string) (net.Conn, func() string) {
	conn, err := net.Dial("tcp", addr)
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: lines\r\n\r\n", path)
	answers := bufio.NewReader(conn)
	resp, err := http.ReadResponse(answers, nil)
	must(t, err)
	check(t, "status", resp.StatusCode, http.StatusSwitchingProtocols)
	return conn, func() string {
		fmt.Fprintln(conn)
		line, _, err := answers.ReadLine()
		must(t, err)
		return string(line)
	}
}

func TestScopeLastsAsLongAsTheConnection(t *testing.T) {
	var events journal[string]
	left := make(chan struct{}, 2)
	c := beantest.Start(t, beanhttp.Module(), providePool(&events), provideSessions(beanhttp.SessionConfig{}),
		provideBasket(bean.Call(func(b *basket) { events.add(fmt.Sprint("basket ", b.number, " destroyed")) })),
		bean.Provide(bean.Func2(func(h beanhttp.Handshake, b *basket) *peer {
			return &peer{room: h.Request.PathValue("room"), basket: b}
		}),
			bean.WithScope(bean.WebSocket), bean.WithDestroy(bean.Call(func(p *peer) {
				events.add("left " + p.room)
				left <- struct{}{}
			}))),
		server(func(c *bean.Container) http.Handler {
			mux := http.NewServeMux()
			mux.Handle("/{room}", beanhttp.WebSocket(c)(http.HandlerFunc(answerLines)))
			return bean.MustResolve[*beanhttp.Sessions](c).Middleware(beanhttp.Middleware(c)(mux))
		}))

	red, askRed := dial(t, addrOf(t, c), "/red")
	blue, askBlue := dial(t, addrOf(t, c), "/blue")
	check(t, "answers", []string{askRed(), askBlue(), askRed()},
		[]string{"red: message 1, basket 1", "blue: message 1, basket 2", "red: message 2, basket 1"})
	must(t, red.Close())
	<-left
	check(t, "events after a client left", events.list(), []string{"left red"})

	must(t, c.Close(t.Context()))
	if _, err := blue.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("reading after Close: got %v, want EOF", err)
	}
	got := events.list()
	slices.Sort(got[2:4]) // sessions end in no particular order
	check(t, "events", got, []string{"left red", "left blue", "basket 1 destroyed", "basket 2 destroyed", "pool stopped"})
}

// connect runs a WebSocket handler that waits for its context, inside the outer
// middleware. The channel gets the cause. It needs a synctest bubble.
func connect(c *bean.Container, outer func(http.Handler) http.Handler, id string) <-chan error {
	ended := make(chan error, 1)
	r := httptest.NewRequest(http.MethodGet, "/", nil)
	r.AddCookie(&http.Cookie{Name: cookieName, Value: id})
	go outer(beanhttp.WebSocket(c)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		<-r.Context().Done()
		ended <- context.Cause(r.Context())
	}))).ServeHTTP(httptest.NewRecorder(), r)
	synctest.Wait()
	return ended
}

func checkEnded(t *testing.T, ended <-chan error) {
	t.Helper()
	synctest.Wait()
	if len(ended) == 0 {
		t.Error("the connection is still open")
	} else if err := <-ended; !errors.Is(err, bean.ErrClosed) {
		t.Errorf("the cause is %v, want ErrClosed", err)
	}
}

func TestConnectionEndsWithItsSessionID(t *testing.T) {
	for name, revoke := range map[string]func(*testing.T, *site, string){
		"logout":   func(t *testing.T, s *site, id string) { s.visit(id, end(t)) },
		"login":    func(t *testing.T, s *site, id string) { s.visit(id, renew(t, nil)) },
		"lifetime": func(*testing.T, *site, string) { time.Sleep(time.Hour) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := newSite(t, beanhttp.SessionConfig{})
				id := s.visit("").id
				ended := connect(s.c, s.sessions.Middleware, id)
				sleep(11 * time.Hour)
				check(t, "ended by the idle timeout", len(ended), 0)
				revoke(t, s, id)
				checkEnded(t, ended)
			})
		})
	}
}

func TestConnectionsEndAfterTheServers(t *testing.T) {
	for _, module := range []bean.Part{beanhttp.Module(), bean.Explicit(beanhttp.Module())} {
		synctest.Test(t, func(t *testing.T) {
			var ended <-chan error
			c := beantest.Start(t, module, bean.Supply("a slow server", bean.WithPhase(beanhttp.ServerPhase),
				bean.WithStop(bean.Call(func(string) {
					time.Sleep(10 * time.Second)
					check(t, "ended during the drain", len(ended), 0)
				}))))
			ended = connect(c, beanhttp.Middleware(c), "")
			must(t, c.Close(t.Context()))
			checkEnded(t, ended)
		})
	}
}

func TestCloseDoesNotWaitForConnections(t *testing.T) {
	for name, open := range map[string]func(*testing.T) *bean.Container{
		"running":         func(t *testing.T) *bean.Container { return beantest.Start(t, beanhttp.Module()) },
		"never refreshed": func(t *testing.T) *bean.Container { return beantest.New(t, beanhttp.Module()) },
		"no Module":       func(t *testing.T) *bean.Container { return beantest.Start(t) },
		"child": func(t *testing.T) *bean.Container {
			child, err := beantest.Start(t, beanhttp.Module()).Child()
			must(t, err)
			return child
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := open(t)
				ended, began := connect(c, beanhttp.Middleware(c), ""), time.Now()
				must(t, c.Close(t.Context()))
				check(t, "time to close", time.Since(began), 0)
				checkEnded(t, ended)
			})
		})
	}
}

func TestConnectionsAcrossStopAndStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := beantest.Start(t, beanhttp.Module())
		for range 2 {
			ended := connect(c, beanhttp.Middleware(c), "")
			check(t, "ended while running", len(ended), 0)
			must(t, c.Stop(t.Context()))
			checkEnded(t, ended)
			h := beanhttp.WebSocket(c, beanhttp.OnError(func(context.Context, error) {}))(http.NotFoundHandler())
			check(t, "status while stopped", serve(h, "/").Code, http.StatusServiceUnavailable)
			must(t, c.Start(t.Context()))
		}
	})
}
