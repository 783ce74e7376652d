package beanhttp

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"time"
)

//go:generate go run ./internal/genwriter

// A watchedWriter tells of some moments in a response, and otherwise does what
// the writer inside it does. Any of its functions may be nil.
type watchedWriter struct {
	http.ResponseWriter
	onHeader     func() // the handler asks for the header
	beforeHeader func() // the header is about to be sent; called at most once
	afterHijack  func(net.Conn)
}

// forHandler returns w with the optional interfaces of the writer inside it.
// Libraries assert them, to choose a way or because they cannot do without.
func (w *watchedWriter) forHandler() http.ResponseWriter {
	return w.limitedTo(abilitiesOf(w.ResponseWriter))
}

// A plainWriter has the methods that can do the right thing over any writer.
type plainWriter interface {
	http.ResponseWriter
	io.StringWriter
	Unwrap() http.ResponseWriter
	WriteHeaderNow()
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
	EnableFullDuplex() error
}

type (
	flusher interface {
		http.Flusher
		errorFlusher
	}
	errorFlusher  interface{ FlushError() error }
	closeNotifier interface{ CloseNotify() <-chan bool } // deprecated in net/http, and needed by gin
	unwrapper     interface{ Unwrap() http.ResponseWriter }
)

// abilities is a set of the optional interfaces whose absence says something.
type abilities uint8

const (
	canFlush abilities = 1 << iota
	canHijack
	canNotify
	canPush
	canReadFrom
)

func abilitiesOf(w http.ResponseWriter) abilities {
	set := ifIs[closeNotifier](w, canNotify) | ifIs[http.Pusher](w, canPush) | ifIs[io.ReaderFrom](w, canReadFrom)
	// An http.ResponseController looks for these at any depth, and must not get past the watch.
	for {
		set |= ifIs[http.Flusher](w, canFlush) | ifIs[errorFlusher](w, canFlush) | ifIs[http.Hijacker](w, canHijack)
		outer, ok := w.(unwrapper)
		if !ok {
			return set
		}
		w = outer.Unwrap()
	}
}

func ifIs[I any](w http.ResponseWriter, ability abilities) abilities {
	if _, ok := w.(I); ok {
		return ability
	}
	return 0
}

// finishHeader is called before anything that sends the header.
func (w *watchedWriter) finishHeader() {
	if before := w.beforeHeader; before != nil {
		w.beforeHeader = nil
		before()
	}
}

func (w *watchedWriter) Header() http.Header {
	if w.onHeader != nil {
		w.onHeader()
	}
	return w.ResponseWriter.Header()
}

func (w *watchedWriter) WriteHeader(status int) {
	// The real header is still to come after an interim one, such as 103 Early Hints.
	if status >= http.StatusOK || status == http.StatusSwitchingProtocols {
		w.finishHeader()
	}
	w.ResponseWriter.WriteHeader(status)
}

// WriteHeaderNow is for gin's writer, which holds the status back until then.
// WebSocket libraries call it before they hijack.
func (w *watchedWriter) WriteHeaderNow() {
	if lazy, ok := w.ResponseWriter.(interface{ WriteHeaderNow() }); ok {
		w.finishHeader()
		lazy.WriteHeaderNow()
	}
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.finishHeader()
	return w.ResponseWriter.Write(p)
}

func (w *watchedWriter) WriteString(s string) (int, error) {
	w.finishHeader()
	return io.WriteString(w.ResponseWriter, s)
}

func (w *watchedWriter) ReadFrom(r io.Reader) (int64, error) {
	w.finishHeader()
	return w.ResponseWriter.(io.ReaderFrom).ReadFrom(r)
}

func (w *watchedWriter) Flush() { _ = w.FlushError() }

func (w *watchedWriter) FlushError() error {
	w.finishHeader()
	return w.controller().Flush()
}

func (w *watchedWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	w.finishHeader()
	conn, buffers, err := w.controller().Hijack()
	if err == nil && w.afterHijack != nil {
		w.afterHijack(conn)
	}
	return conn, buffers, err
}

func (w *watchedWriter) CloseNotify() <-chan bool {
	return w.ResponseWriter.(closeNotifier).CloseNotify()
}

func (w *watchedWriter) Push(target string, opts *http.PushOptions) error {
	return w.ResponseWriter.(http.Pusher).Push(target, opts)
}

func (w *watchedWriter) SetReadDeadline(t time.Time) error { return w.controller().SetReadDeadline(t) }

func (w *watchedWriter) SetWriteDeadline(t time.Time) error {
	return w.controller().SetWriteDeadline(t)
}

func (w *watchedWriter) EnableFullDuplex() error { return w.controller().EnableFullDuplex() }

func (w *watchedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *watchedWriter) controller() *http.ResponseController {
	return http.NewResponseController(w.ResponseWriter)
}
