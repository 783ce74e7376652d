package beandebug

import (
	"fmt"
	"net/http"
	"strconv"

	"github.com/bean/bean"
)

// Handler serves what [Graph.ServeHTTP] does, from a new snapshot of c for each
// request. It works in every state of the container, also while start-up is stuck.
func Handler(c *bean.Container) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { Of(c).ServeHTTP(w, r) })
}

// ServeHTTP answers GET and HEAD with the page of [Graph.WriteHTML]. It ignores
// the path, so it can be mounted anywhere. The query format=dot, format=mermaid or
// format=json selects another form, and lookups=true adds [Graph.WithLookups].
func (g *Graph) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "beandebug: only GET and HEAD are allowed", http.StatusMethodNotAllowed)
		return
	}
	if g.err != nil {
		http.Error(w, g.err.Error(), http.StatusInternalServerError)
		return
	}

	query := r.URL.Query()
	render, contentType := renderHTML, "text/html; charset=utf-8"
	switch format := query.Get("format"); format {
	case "", "html":
	case "dot":
		render, contentType = renderDOT, "text/plain; charset=utf-8"
	case "mermaid":
		render, contentType = renderMermaid, "text/plain; charset=utf-8"
	case "json":
		render, contentType = renderJSON, "application/json"
	default:
		http.Error(w, fmt.Sprintf("beandebug: the format %q is none of html, dot, mermaid and json", format), http.StatusBadRequest)
		return
	}
	if query.Has("lookups") {
		lookups, err := strconv.ParseBool(query.Get("lookups"))
		if err != nil {
			http.Error(w, fmt.Sprintf("beandebug: lookups is %q, not true or false", query.Get("lookups")), http.StatusBadRequest)
			return
		}
		if lookups {
			g = g.WithLookups()
		}
	}

	body, err := render(g)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	header.Set("Content-Type", contentType)
	header.Set("Content-Length", strconv.Itoa(len(body)))
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	if r.Method == http.MethodGet {
		_, _ = w.Write(body) // a failure means that the client has left
	}
}
