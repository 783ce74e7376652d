package beanhttp_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
)

// A rewound is a body that == panics on.
type rewound struct {
	io.ReadCloser
	_ []byte
}

func TestOuterMiddlewareSeesWhatTheHandlersDid(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /orders/{id}/{rest...}", func(_ http.ResponseWriter, r *http.Request) {
		must(t, r.ParseForm())
		r.RemoteAddr, r.Body = "behind the proxy", rewound{ReadCloser: io.NopCloser(strings.NewReader("again"))}
		r.Header = http.Header{"User": {"ann"}}
		panic("boom")
	})
	seenAround := func(h http.Handler) (seen string) {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/orders/7/a/b?q=1", strings.NewReader("item=tea"))
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		r.Body = rewound{ReadCloser: r.Body}
		defer func() {
			body, err := io.ReadAll(r.Body)
			seen = fmt.Sprintln(recover(), r.Pattern, r.PathValue("id"), r.PathValue("rest"), r.Form, r.PostForm,
				r.RemoteAddr, r.Header, string(body), err, r.Context() == t.Context())
		}()
		h.ServeHTTP(httptest.NewRecorder(), r)
		return "no panic"
	}
	for name, middleware := range eachMiddleware(t) {
		check(t, name, seenAround(middleware(mux)), seenAround(mux))
	}
}

// This one is for the race detector.
func TestRequestThatNobodyChangesIsNotWrittenTo(t *testing.T) {
	r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader("shared"))
	var requests sync.WaitGroup
	for name, middleware := range eachMiddleware(t) {
		requests.Go(func() {
			w := httptest.NewRecorder()
			middleware(http.HandlerFunc(write)).ServeHTTP(w, r)
			check(t, name, w.Body.String(), "hello")
		})
	}
	requests.Wait()
}

// upload returns a request with a file, and a function that counts the temporary files.
func upload(t *testing.T, url string) (_ *http.Request, files func() int) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("photo", "photo.png")
	must(t, err)
	_, err = io.WriteString(file, "too large for memory")
	must(t, errors.Join(err, form.Close()))
	r, err := http.NewRequest(http.MethodPost, url, &body)
	must(t, err)
	r.Header.Set("Content-Type", form.FormDataContentType())
	return r, func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
}

func TestUploadedFilesAreRemoved(t *testing.T) {
	for name, middleware := range eachMiddleware(t) {
		t.Run(name, func(t *testing.T) {
			r, files := upload(t, "/")
			middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				must(t, r.ParseMultipartForm(1))
				check(t, "files during the request", files(), 1)
			})).ServeHTTP(httptest.NewRecorder(), r)
			check(t, "files after it", files(), 0)
		})
	}
}

func TestUploadedFilesLastForOuterMiddleware(t *testing.T) {
	for name, middleware := range eachMiddleware(t) {
		t.Run(name, func(t *testing.T) {
			parse := middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { _ = r.ParseMultipartForm(1) }))
			srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				r = r.WithContext(r.Context()) // so that the server knows of no files
				parse.ServeHTTP(w, r)
				if file, _, err := r.FormFile("photo"); err == nil {
					defer file.Close()
					_, _ = io.Copy(w, file)
				}
			}))
			defer srv.Close()
			r, files := upload(t, srv.URL)
			resp, err := srv.Client().Do(r)
			must(t, err)
			body, err := io.ReadAll(resp.Body)
			must(t, errors.Join(err, resp.Body.Close()))
			check(t, "file", string(body), "too large for memory")
			eventually(t, "the files are removed", func() bool { return files() == 0 })
		})
	}
}
