// Package store builds, keeps and destroys the values of beans.
//
// It knows instances, who waits for whom, the open scopes and who owns a value.
// Singletons and each open scope have the same kind of shelf; a prototype is
// created in the same way and is not kept. It knows nothing of phases: a singleton
// that has a lifecycle is handed to a [Life].
//
// It owns these locks, none of which is held while user code runs or while
// another is taken, except that the shards of the open scopes are taken in order:
// one for each shelf, the shards of a container's open scopes, and, for a
// container with all its children, the waiters and the shards of the known objects.
//
// It may call packages plan and hook.
package store
