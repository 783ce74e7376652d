// Package plan turns definitions into names, matches, checks, advice and graphs.
//
// It is plain data in and out. [New] takes a tree of [Part] values and returns a
// [Plan], in which every dependency of every [Node] is a resolved [Binding], or
// the [Problem] values that say why not. It knows no value of a bean, no context and no
// goroutine: what the caller needs to run a part travels through it as an opaque
// Impl. It sees types only through [Types], so the running program, with
// reflect, and beanvet, with go/types, get the same verdicts in the same words.
//
// A Plan hands out only what cannot be written to, and copies. It refers to its
// parts, which nobody may change once New has seen them. Its one lock guards the
// caches that lookups fill, and is never held across a call out of the package,
// other than to Types.
//
// It calls no other layer of the container.
package plan
