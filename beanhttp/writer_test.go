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
