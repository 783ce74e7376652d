package beanhttp

import (
	"context"
	"fmt"
	"net/http"

	"github.com/bean/bean"
)

// Module declares what the middleware hands to its scopes: the *http.Request of
// the request scope, and the [Handshake] of the WebSocket scope. It also has the
// bean that ends WebSocket connections once the servers have stopped.
//
// Both inputs are optional, so other code, such as a gRPC interceptor, can open those scopes too.
func Module() bean.Part { return module }

// module is one value, so that it counts once however often it is included.
var module = bean.Module("beanhttp",
	bean.OptionalInput[*http.Request](bean.Request, bean.WithDescription("the request being served")),
	bean.OptionalInput[Handshake](bean.WebSocket, bean.WithDescription("the request that opened the connection")),
	bean.Provide(bean.Func1(newWebSockets), bean.WithPhase(webSocketPhase),
		bean.WithStart((*webSockets).Start), bean.WithStop((*webSockets).Stop), // Explicit would not find them
		bean.WithDescription("ends WebSocket connections at shutdown")),
)

// Middleware returns middleware that serves each request in a [bean.Request]
// scope of its own. The scope closes when the handler returns or panics, and no
// sooner, even if the client has gone. The ResponseWriter is passed on as it is.
//
// Put it last, next to the handler. The *http.Request of the scope is the one that
// it passes on, so beans see nothing of a copy that later middleware makes.
//
// If the scope cannot open, the client gets status 503 when the container has
// closed and 500 otherwise. For where errors go, see [OnError].
func Middleware(c *bean.Container, opts ...Option) func(http.Handler) http.Handler {
	mustHave(c, "Middleware")
	o := configured(opts)
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			inner := r.WithContext(r.Context())
			defer handBack(r, inner, o.onError)
			serveInScope(c, bean.Request, bean.Value(inner, bean.Optional()), o.onError, next, w, inner)
		})
	}
}

// serveInScope serves r, which is the caller's own copy, in a new scope. It changes
// r's context in place, so that the request in the input is the handler's too.
func serveInScope(c *bean.Container, s bean.Scope, input bean.InputValue, onError errorHandler,
	next http.Handler, w http.ResponseWriter, r *http.Request,
) {
	scope, err := c.Open(r.Context(), s, input)
	if err != nil {
		onError.refuse(w, r, fmt.Errorf("beanhttp: opening the %s scope: %w", s, err))
		return
	}
	ctx := scope.Context()
	*r = *r.WithContext(ctx)
	defer func() {
		if err := scope.Close(withoutDeadline(ctx)); err != nil {
			onError.report(ctx, fmt.Errorf("beanhttp: closing the %s scope: %w", s, err))
		}
	}()
	next.ServeHTTP(w, r)
}

// withoutDeadline keeps a request's deadline from cutting the destroy hooks short.
// A scope's Close ignores cancellation by itself.
func withoutDeadline(ctx context.Context) context.Context {
	if _, ok := ctx.Deadline(); ok {
		return context.WithoutCancel(ctx)
	}
	return ctx
}

// An Option configures [Middleware] or [WebSocket].
type Option func(*options)

type options struct {
	onError errorHandler
}

// configured returns a T with the options applied, leaving out nil ones.
func configured[T any, O ~func(*T)](opts []O) (t T) {
	for _, opt := range opts {
		if opt != nil {
			opt(&t)
		}
	}
	return t
}

// OnError has report called with each error from opening or closing a scope. The
// default logs it with the default logger of log/slog. The client never sees it.
func OnError(report func(context.Context, error)) Option {
	return func(o *options) { o.onError = report }
}
