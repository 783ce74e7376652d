package beanhttp_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestResponseWriterKeepsItsAbilities(t *testing.T) {
	for name, middleware := range eachMiddleware(t) {
		t.Run(name, func(t *testing.T) {
			mux := http.NewServeMux()
			mux.HandleFunc("/flush", func(w http.ResponseWriter, r *http.Request) {
				fmt.Fprintln(w, "early")
				w.(http.Flusher).Flush()
				<-r.Context().Done()
			})
			mux.HandleFunc("/hijack", func(w http.ResponseWriter, _ *http.Request) {
				conn, _, err := w.(http.Hijacker).Hijack()
				if err != nil {
					t.Error(err)
					return
				}
				defer conn.Close()
				fmt.Fprint(conn, "HTTP/1.0 200 OK\r\n\r\nraw\n")
			})
			mux.HandleFunc("/controller", func(w http.ResponseWriter, _ *http.Request) {
				rc, later := http.NewResponseController(w), time.Now().Add(time.Hour)
				fmt.Fprintln(w, errors.Join(rc.SetReadDeadline(later), rc.SetWriteDeadline(later), rc.EnableFullDuplex(), rc.Flush()))
			})
			mux.HandleFunc("/copy", func(w http.ResponseWriter, _ *http.Request) {
				if _, err := w.(io.ReaderFrom).ReadFrom(strings.NewReader("copied\n")); err != nil {
					t.Error(err)
				}
			})
			srv := httptest.NewServer(middleware(mux))
			defer srv.Close()

			for path, want := range map[string]string{"/flush": "early\n", "/hijack": "raw\n", "/controller": "<nil>\n", "/copy": "copied\n"} {
				resp, err := srv.Client().Get(srv.URL + path)
				must(t, err)
				line, err := bufio.NewReader(resp.Body).ReadString('\n')
				must(t, errors.Join(err, resp.Body.Close()))
				check(t, path, line, want)
				check(t, path+" sets a cookie", len(resp.Cookies()) == 1, name == "session" && path != "/hijack")
			}
		})
	}
}

func has[I any](w http.ResponseWriter) bool {
	_, ok := w.(I)
	return ok
}

func listInterfaces(w http.ResponseWriter, _ *http.Request) {
	fmt.Fprint(w, has[http.Flusher](w), has[http.Hijacker](w), has[http.Pusher](w), has[io.ReaderFrom](w),
		has[interface{ CloseNotify() <-chan bool }](w))
}

func TestResponseWriterHasTheInterfacesThatItHad(t *testing.T) {
	overNetwork := func(http2 bool) func(http.Handler) string {
		return func(h http.Handler) string {
			srv := httptest.NewUnstartedServer(h)
			srv.EnableHTTP2 = http2
			srv.StartTLS()
			defer srv.Close()
			body, err := fetch(srv.Client(), srv.URL)
			must(t, err)
			return body
		}
	}
	for kind, ask := range map[string]func(http.Handler) string{
		"HTTP/1":         overNetwork(false),
		"HTTP/2":         overNetwork(true),
		"recorder":       func(h http.Handler) string { return serve(h, "/").Body.String() },
		"TimeoutHandler": func(h http.Handler) string { return serve(http.TimeoutHandler(h, time.Hour, ""), "/").Body.String() },
	} {
		want := ask(http.HandlerFunc(listInterfaces))
		for name, middleware := range eachMiddleware(t) {
			check(t, name+" over "+kind, ask(middleware(http.HandlerFunc(listInterfaces))), want)
		}
	}
}

// An opaque writer has its abilities only through Unwrap.
type opaque struct{ http.ResponseWriter }

func (w opaque) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func TestFlushThroughAnOpaqueWriterSendsTheCookie(t *testing.T) {
	w := httptest.NewRecorder()
	eachMiddleware(t)["session"](http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		must(t, http.NewResponseController(w).Flush())
	})).ServeHTTP(opaque{w}, httptest.NewRequest(http.MethodGet, "/", nil))
	check(t, "cookies", len(w.Result().Cookies()), 1)
}

// A lazyWriter holds the status back, as gin's does.
type lazyWriter struct {
	http.ResponseWriter
	status  int
	written bool
}

func (w *lazyWriter) WriteHeader(status int) { w.status = status }

func (w *lazyWriter) Written() bool { return w.written }

func (w *lazyWriter) WriteHeaderNow() {
	w.written = true
	w.ResponseWriter.WriteHeader(w.status)
}

func TestStatusThatIsHeldBackCanBeSent(t *testing.T) {
	for name, middleware := range eachMiddleware(t) {
		w := httptest.NewRecorder()
		middleware(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusSwitchingProtocols)
			w.(interface{ WriteHeaderNow() }).WriteHeaderNow()
		})).ServeHTTP(&lazyWriter{ResponseWriter: w}, httptest.NewRequest(http.MethodGet, "/", nil))
		check(t, name, w.Code, http.StatusSwitchingProtocols)
	}
}
