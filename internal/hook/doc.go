// Package hook finds the hooks on a type, and is the one way into user code.
//
// It knows what to call on a value ([Finder], [Added]) and how to call it:
// [Runner.Call] turns a panic into an error, names the step, times it and tells
// the observers; a [Startup] gathers the failures of one Refresh or Start; a
// [Teardown] keeps clean-up to its deadlines. It knows nothing of scopes or of
// where values are kept.
//
// A Startup, a Teardown and an Added each own a lock for their lists. None is
// held across a call into user code or into another package.
//
// It may call package plan.
package hook
