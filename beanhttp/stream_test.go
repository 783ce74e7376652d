package beanhttp_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func eachEndless(t *testing.T, test func(*testing.T, func(*bean.Container) func(http.Handler) http.Handler)) {
	t.Run("Stream", func(t *testing.T) { test(t, beanhttp.Stream) })
	t.Run("WebSocket", func(t *testing.T) {
		test(t, func(c *bean.Container) func(http.Handler) http.Handler { return beanhttp.WebSocket(c) })
	})
}

func streamEvents(w http.ResponseWriter, r *http.Request) {
	w.(http.Flusher).Flush()
	<-r.Context().Done()
	fmt.Fprint(w, "closed: ", errors.Is(context.Cause(r.Context()), bean.ErrClosed))
}

// checkStreamEndsAt opens a stream of events, which must say goodbye after stop.
func checkStreamEndsAt(t *testing.T, url string, stop func(context.Context) error) {
	t.Helper()
	resp, err := newClient(t).Get(url)
	must(t, err)
	must(t, stop(t.Context()))
	body, err := io.ReadAll(resp.Body)
	must(t, errors.Join(err, resp.Body.Close()))
	check(t, "body", string(body), "closed: true")
}

func TestStreamEndsWhenItsServerStops(t *testing.T) {
	eachEndless(t, func(t *testing.T, endless func(*bean.Container) func(http.Handler) http.Handler) {
		c := beantest.New(t, beanhttp.Module(), server(func(c *bean.Container) http.Handler {
			return endless(c)(http.HandlerFunc(streamEvents))
		}))
		for _, stop := range []func(context.Context) error{c.Stop, c.Close} {
			must(t, c.Start(t.Context()))
			checkStreamEndsAt(t, "http://"+addrOf(t, c), stop)
		}
	})
}

func TestStreamDoesNotHoldUpAnotherKindOfServer(t *testing.T) {
	eachEndless(t, func(t *testing.T, endless func(*bean.Container) func(http.Handler) http.Handler) {
		srv := httptest.NewUnstartedServer(nil)
		defer srv.Close()
		c := beantest.Start(t, beanhttp.Module(),
			bean.Supply(srv.Config, bean.WithPhase(beanhttp.ServerPhase), bean.WithStop((*http.Server).Shutdown)))
		srv.Config.Handler = endless(c)(http.HandlerFunc(streamEvents))
		srv.Start()
		checkStreamEndsAt(t, srv.URL, c.Close)
	})
}

// openEcho opens a two-way HTTP/2 stream to a handler that pays no heed to its context.
func openEcho(t *testing.T, endless func(*bean.Container) func(http.Handler) http.Handler, timeout time.Duration) (_ *bean.Container, ask func() string) {
	config, client := borrowTLS(t)
	c := beantest.Start(t, beanhttp.Module(), bean.Provide(bean.Func1(func(c *bean.Container) *beanhttp.Server {
		echo := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.(http.Flusher).Flush()
			for lines := bufio.NewScanner(r.Body); lines.Scan(); w.(http.Flusher).Flush() {
				fmt.Fprintln(w, lines.Text())
			}
		})
		return beanhttp.NewServer(c, "127.0.0.1:0", endless(c)(echo), beanhttp.Configure(func(s *http.Server) {
			s.TLSConfig, s.ReadTimeout, s.WriteTimeout = config, timeout, timeout
		}))
	})))
	body, lines := io.Pipe()
	t.Cleanup(func() { lines.Close() })
	resp, err := client.Post("https://"+addrOf(t, c), "text/plain", body)
	must(t, err)
	t.Cleanup(func() { resp.Body.Close() })
	answers := bufio.NewScanner(resp.Body)
	return c, func() string {
		fmt.Fprintln(lines, "ping")
		answers.Scan()
		return answers.Text()
	}
}

func TestStreamOutlastsTheServersTimeouts(t *testing.T) {
	t.Parallel()
	const timeout = time.Second
	_, ask := openEcho(t, beanhttp.Stream, timeout)
	time.Sleep(timeout * 3 / 2)
	check(t, "answer", ask(), "ping")
}

func TestStreamThatIgnoresItsContextIsEnded(t *testing.T) {
	t.Parallel()
	eachEndless(t, func(t *testing.T, endless func(*bean.Container) func(http.Handler) http.Handler) {
		c, ask := openEcho(t, endless, 0)
		check(t, "answer", ask(), "ping")
		must(t, c.Close(t.Context()))
	})
}
