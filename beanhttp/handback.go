package beanhttp

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strings"
)

// handBack shows the code around a middleware what the handlers did to inner, the
// copy of outer that a new context takes. Metrics read the pattern that way.
//
// It writes only what has changed, as other goroutines may be reading the rest.
// The trailer is left out: the server puts that in outer.
func handBack(outer, inner *http.Request, onError errorHandler) {
	if inner.MultipartForm != nil && outer.MultipartForm == nil {
		removeUploads(outer.Context(), inner.MultipartForm.RemoveAll, onError)
	}
	update(&outer.Method, inner.Method)
	update(&outer.URL, inner.URL)
	update(&outer.Host, inner.Host)
	update(&outer.RemoteAddr, inner.RemoteAddr)
	update(&outer.RequestURI, inner.RequestURI)
	update(&outer.TLS, inner.TLS)
	update(&outer.ContentLength, inner.ContentLength)
	update(&outer.MultipartForm, inner.MultipartForm)
	update(&outer.Pattern, inner.Pattern)
	updateMap(&outer.Header, inner.Header)
	updateMap(&outer.Form, inner.Form)
	updateMap(&outer.PostForm, inner.PostForm)
	if !isSameBody(outer.Body, inner.Body) {
		outer.Body = inner.Body
	}

	for rest := inner.Pattern; strings.Contains(rest, "{"); {
		var name string
		_, rest, _ = strings.Cut(rest, "{")
		name, rest, _ = strings.Cut(rest, "}")
		name = strings.TrimSuffix(name, "...")
		if value := inner.PathValue(name); value != outer.PathValue(name) {
			outer.SetPathValue(name, value)
		}
	}
}

func update[T comparable](field *T, value T) {
	if *field != value {
		*field = value
	}
}

func updateMap[M ~map[string][]string](field *M, value M) {
	if reflect.ValueOf(*field).UnsafePointer() != reflect.ValueOf(value).UnsafePointer() {
		*field = value
	}
}

// isSameBody reports false for bodies that == panics on. To ask reflect first would allocate.
func isSameBody(a, b io.ReadCloser) bool {
	defer func() { _ = recover() }()
	return a == b
}

// removeUploads does for a copy of a request what net/http does only for the
// original. A server ends ctx when the outermost handler has returned.
func removeUploads(ctx context.Context, removeAll func() error, onError errorHandler) {
	remove := func() {
		if err := removeAll(); err != nil {
			onError.report(ctx, fmt.Errorf("beanhttp: removing uploaded files: %w", err))
		}
	}
	if isServed(ctx) && ctx.Done() != nil {
		context.AfterFunc(ctx, remove)
	} else {
		remove()
	}
}

// isServed reports whether ctx is that of a request to an [http.Server].
func isServed(ctx context.Context) bool { return ctx.Value(http.ServerContextKey) != nil }
