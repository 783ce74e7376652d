package beanhttp

import (
	"bufio"
	"io"
	"net"
	"net/http"
)

// A watchedWriter tells of two moments in a response, and otherwise does what
// the writer inside it does. It has Flush and Hijack beside Unwrap because many
// libraries assert those interfaces and never unwrap.
type watchedWriter struct {
	http.ResponseWriter
	beforeHeader func()         // called at most once; may be nil
	afterHijack  func(net.Conn) // may be nil
}

// finishHeader is called before anything that sends the header.
func (w *watchedWriter) finishHeader() {
	if before := w.beforeHeader; before != nil {
		w.beforeHeader = nil
		before()
	}
}

func (w *watchedWriter) WriteHeader(status int) {
	// The real header is still to come after an interim one, such as 103 Early Hints.
	if status >= http.StatusOK || status == http.StatusSwitchingProtocols {
		w.finishHeader()
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.finishHeader()
	return w.ResponseWriter.Write(p)
}

// ReadFrom keeps the server's sendfile within reach of io.Copy.
func (w *watchedWriter) ReadFrom(r io.Reader) (int64, error) {
	w.finishHeader()
	return io.Copy(w.ResponseWriter, r)
}

func (w *watchedWriter) Flush() { _ = w.FlushError() }

func (w *watchedWriter) FlushError() error {
	w.finishHeader()
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *watchedWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	w.finishHeader()
	conn, buffers, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil && w.afterHijack != nil {
		w.afterHijack(conn)
	}
	return conn, buffers, err
}

func (w *watchedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
