package beanhttp

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/bean/bean"
)

// An errorHandler takes the errors that have no caller to go to. The nil one logs them.
type errorHandler func(context.Context, error)

func (h errorHandler) report(ctx context.Context, err error) {
	if h == nil {
		slog.ErrorContext(ctx, "beanhttp: a scope failed", "error", err)
		return
	}
	h(ctx, err)
}

// refuse answers a request that cannot have its scope.
func (h errorHandler) refuse(w http.ResponseWriter, r *http.Request, err error) {
	h.report(r.Context(), err)
	status := http.StatusInternalServerError
	if errors.Is(err, bean.ErrClosed) {
		status = http.StatusServiceUnavailable
	}
	http.Error(w, http.StatusText(status), status)
}

// mustHave panics while the handlers are put together, and not in each request.
func mustHave(c *bean.Container, function string) {
	if c == nil {
		panic(invalid("%s was given a nil container", function))
	}
}

func invalid(format string, args ...any) error {
	return &kindError{bean.ErrInvalid, fmt.Sprintf(format, args...)}
}

// A kindError is one of bean's kinds of error, with a message of its own.
type kindError struct {
	kind error
	text string
}

func (e *kindError) Error() string { return "beanhttp: " + e.text }
func (e *kindError) Unwrap() error { return e.kind }
