// Package beandebug shows what is in a container: as a page for the browser, and
// as a graph in DOT, Mermaid or JSON.
//
// [Handler] serves the page of a live container. It has a table of the beans, the
// dependency graph by module, and the start-up timeline with its critical path. If
// start-up failed, it says why:
//
//	mux.Handle("/debug/beans", beandebug.Handler(app))
//
// [Of] takes a snapshot, which can be written in any of the forms. [Refused] does
// the same for wiring that [bean.New] did not accept, and marks the faults:
//
//	err := beandebug.Of(app).WriteDOT(os.Stdout)
//
// Nothing here builds a bean, reads a bean's value or registers a handler. Names,
// types, descriptions, file names and the texts of errors are shown to whoever can
// reach the page, so serve it where you would serve [net/http/pprof].
package beandebug
