package plan

import "slices"

// An Edge is a dependency of a bean, for those who look inside. The kinds are those of the API.
type Edge struct {
	Kind, Site            string
	To                    *Node // nil if there is none
	Type                  Type
	Optional, Undecorated bool
	Err                   error
}

// Edges returns what n needs, with one for each element of a list, and then the lookups that it has made.
func (n *Node) Edges(reached func(*Node) []Reach) (edges []Edge) {
	var provided []*Node
	holders := slices.Compact([]*Node{n.Maker(), n})
	for _, holder := range holders {
		for b := range holder.needs {
			if b.fault == refused || b.site.role == setterSite && n.pick != nil && holder.setters[b.site.index].position != n.pick.position {
				continue
			}
			e := Edge{Kind: b.site.role.String(), Site: b.place(), Type: b.wanted(), Optional: b.optional, Undecorated: b.undecorated}
			switch {
			case b.form >= ContextForm:
				e.Kind = "container"
			case b.later:
				e.Kind, provided = "provider", append(provided, b.nodes...)
			}
			if b.unresolved() {
				e.Err = b.fault.err()
			}
			if len(b.nodes) == 0 {
				edges = append(edges, e)
			}
			for _, e.To = range b.nodes {
				if !b.isOwn(e.To) || b.fault.isAnswer() {
					edges = append(edges, e)
				}
			}
		}
	}
	for _, holder := range holders {
		for _, r := range reached(holder) {
			if !slices.Contains(provided, r.To) {
				edges = append(edges, Edge{Kind: "resolver", To: r.To, Type: r.To.typ, Undecorated: r.Undecorated})
			}
		}
	}
	return edges
}
