// Package life takes a container through its states.
//
// It knows Refresh, Start, Stop, Close and Run, the order in which beans start and
// stop, their workers and health checks, and which children a container has. It
// knows nothing of matching, or of how a bean is built.
//
// It owns one lock for each container, which is never held while user code runs,
// while another container's is taken, or across a call into package store that can wait.
//
// It may call packages plan, hook and store.
package life
