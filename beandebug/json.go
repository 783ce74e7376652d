package beandebug

import (
	"encoding/json"
	"io"
	"reflect"

	"github.com/bean/bean"
)

// WriteJSON writes the graph as one indented object:
//
//	{"version": 1, "beans": [...], "problems": [...]}
//
// The fields are listed in docs/debugging.md. Within a version, fields and the
// words in them may be added, and none is removed or changes its meaning.
//
// States, times, hooks and phases are left out, since building a bean can change them.
func (g *Graph) WriteJSON(w io.Writer) error { return g.write(w, renderJSON) }

const jsonVersion = 1

type jsonGraph struct {
	Version  int           `json:"version"`
	Beans    []jsonBean    `json:"beans"`
	Problems []jsonProblem `json:"problems"`
}

type jsonBean struct {
	Name         string     `json:"name"`
	Aliases      []string   `json:"aliases,omitempty"`
	Qualifiers   []string   `json:"qualifiers,omitempty"`
	Type         string     `json:"type"`
	Package      string     `json:"package,omitempty"`
	Scope        bean.Scope `json:"scope"`
	Module       string     `json:"module,omitempty"`
	Description  string     `json:"description,omitempty"`
	Source       string     `json:"source"`
	Overrides    string     `json:"overrides,omitempty"`
	Call         string     `json:"call,omitempty"`
	Flags        []string   `json:"flags,omitempty"`
	Order        *int       `json:"order,omitempty"`
	Dependencies []jsonEdge `json:"dependencies"`
}

type jsonEdge struct {
	Kind        bean.EdgeKind `json:"kind"`
	To          string        `json:"to,omitempty"`
	Type        string        `json:"type,omitempty"`
	Site        string        `json:"site,omitempty"`
	Optional    bool          `json:"optional,omitempty"`
	Undecorated bool          `json:"undecorated,omitempty"`
	Parent      bool          `json:"parent,omitempty"`
	Fault       string        `json:"fault,omitempty"`
}

type jsonProblem struct {
	Kind    string   `json:"kind"`
	Beans   []string `json:"beans"`
	Message string   `json:"message"`
}

func renderJSON(g *Graph) ([]byte, error) {
	doc := jsonGraph{Version: jsonVersion, Beans: []jsonBean{}, Problems: []jsonProblem{}}
	for i := range g.beans {
		b := &g.beans[i]
		out := newJSONBean(b)
		for _, e := range g.edges(b) {
			out.Dependencies = append(out.Dependencies, newJSONEdge(e))
		}
		doc.Beans = append(doc.Beans, out)
	}
	for _, p := range g.problems {
		doc.Problems = append(doc.Problems, jsonProblem{faultName(p.Kind), append([]string{}, p.Beans...), p.Error()})
	}
	out, err := json.MarshalIndent(doc, "", "  ")
	return append(out, '\n'), err
}

func newJSONBean(b *bean.Info) jsonBean {
	out := jsonBean{
		Name:         b.Name,
		Aliases:      b.Aliases,
		Qualifiers:   b.Qualifiers,
		Type:         typeName(b.Type),
		Package:      importPath(b.Type),
		Scope:        b.Scope,
		Module:       b.Module,
		Description:  b.Description,
		Source:       b.Source,
		Overrides:    b.Overrides,
		Call:         b.Call,
		Flags:        flags(b),
		Dependencies: []jsonEdge{},
	}
	if b.Ordered {
		out.Order = &b.Order
	}
	return out
}

func newJSONEdge(e bean.Edge) jsonEdge {
	return jsonEdge{e.Kind, e.To, typeName(e.Type), e.Site, e.Optional, e.Undecorated, e.Parent, faultName(e.Err)}
}

// importPath tells apart two types that print alike.
func importPath(t reflect.Type) string {
	if t == nil {
		return ""
	}
	for t.Name() == "" && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath()
}

func flags(b *bean.Info) (set []string) {
	add := func(on bool, name string) {
		if on {
			set = append(set, name)
		}
	}
	add(b.Primary, "primary")
	add(b.Fallback, "fallback")
	add(b.Lazy, "lazy")
	add(b.Private, "private")
	add(b.ByNameOnly, "by-name-only")
	add(b.Supplied, "supplied")
	add(b.Input, "input")
	add(b.Invoke, "invoke")
	add(b.Explicit, "explicit")
	add(b.Startup != bean.Auto, b.Startup.String())
	return set
}
