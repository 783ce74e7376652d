// Package beanhttp connects a bean container to net/http.
//
// [Middleware] gives each request a scope, [Sessions] gives each visitor one, and
// [WebSocket] each connection. All three are plain func(http.Handler) http.Handler,
// and stack from the widest scope inward:
//
//	mux.Handle("GET /chat", beanhttp.WebSocket(c)(chat))
//	handler := sessions.Middleware(beanhttp.Middleware(c)(mux))
//
// A handler reaches scoped beans with the request's context, through a
// [bean.Provider] or [bean.From]. Add [Module] to the container, and those beans
// can depend on the *http.Request.
//
// A [Server] is a bean that serves a handler from the container's start to its
// stop, and [Stream] ends an endless response when that stop begins. [Liveness]
// and [Readiness] answer an orchestrator's probes.
//
// When the container closes, the servers finish their requests, then the
// WebSocket connections end, then the sessions, and only then do the beans of
// earlier phases stop.
package beanhttp
