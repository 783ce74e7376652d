package beandebug

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // for the page's parts
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/bean/bean"
)

// WriteHTML writes the page as one file, which loads nothing from the network.
// Unlike the other forms it has each bean's state, hooks and times, and the errors
// of a start-up that failed.
func (g *Graph) WriteHTML(w io.Writer) error { return g.write(w, renderHTML) }

var (
	//go:embed page/page.html
	pageHTML string
	//go:embed page/page.css
	pageCSS string
	//go:embed page/model.js
	modelJS string
	//go:embed page/table.js
	tableJS string
	//go:embed page/layout.js
	layoutJS string
	//go:embed page/route.js
	routeJS string
	//go:embed page/graph.js
	graphJS string
	//go:embed page/timeline.js
	timelineJS string
	//go:embed page/detail.js
	detailJS string
	//go:embed page/main.js
	mainJS string
)

// renderHTML does without html/template, which would keep the linker from dropping
// the program's unused methods. The program's own text enters in one place, as JSON
// with "<" escaped, and the scripts put it only into text nodes and attribute values.
func renderHTML(g *Graph) ([]byte, error) {
	data, err := json.Marshal(newPageData(g.WithLookups()))
	if err != nil {
		return nil, err
	}
	style, styleHash := inline(pageCSS)
	script, scriptHash := inline(modelJS, tableJS, layoutJS, routeJS, graphJS, timelineJS, detailJS, mainJS)
	return []byte(strings.NewReplacer(
		"{{policy}}", "default-src 'none'; base-uri 'none'; img-src data:; style-src "+styleHash+"; script-src "+scriptHash,
		"{{style}}", style,
		"{{script}}", script,
		"{{data}}", string(data),
	).Replace(pageHTML)), nil
}

// inline joins files, and returns the source expression by which a content security
// policy allows them. A browser drops carriage returns before it takes the hash.
func inline(files ...string) (text, hash string) {
	text = strings.ReplaceAll(strings.Join(files, "\n"), "\r", "")
	sum := sha256.Sum256([]byte(text))
	return text, "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// pageData is what the scripts read. Unlike the JSON form, it can change at any time.
type pageData struct {
	State     bean.State    `json:"state"`
	StartErr  string        `json:"startErr,omitempty"`
	ExitCause string        `json:"exitCause,omitempty"`
	Taken     time.Time     `json:"taken"`
	Beans     []pageBean    `json:"beans"` // one for each box
	Arrows    []pageArrow   `json:"arrows"`
	Problems  []pageProblem `json:"problems"`
	Timeline  timeline      `json:"timeline"`
}

type pageBean struct {
	jsonBean            // Dependencies has only those with no arrow
	StandIn  standIn    `json:"standIn,omitempty"`
	Faulty   bool       `json:"faulty,omitempty"`
	State    bean.State `json:"state,omitempty"`
	Phase    int        `json:"phase,omitempty"`
	Hooks    []pageHook `json:"hooks,omitempty"`
}

type pageHook struct {
	Kind bean.StepKind `json:"kind"`
	Name string        `json:"name"`
}

type pageArrow struct {
	jsonEdge
	Tail int `json:"tail"`
	Head int `json:"head"`
}

type pageProblem struct {
	Message string `json:"message"`
	Boxes   []int  `json:"boxes,omitempty"`
}

func newPageData(g *Graph) pageData {
	d := g.draw()
	data := pageData{State: g.state, StartErr: message(g.startErr), ExitCause: message(g.exitCause), Taken: g.taken, Timeline: g.timeline(d)}
	for _, b := range d.boxes {
		data.Beans = append(data.Beans, newPageBean(b))
	}
	for _, a := range d.arrows {
		e := newJSONEdge(a.edge)
		e.Type, e.Fault = shortType(a.edge.Type), a.fault
		data.Arrows = append(data.Arrows, pageArrow{e, a.from, a.to})
	}
	for _, n := range d.notes {
		data.Problems = append(data.Problems, pageProblem{n.problem.Error(), n.boxes})
	}
	return data
}

// message is empty only if there is no error. Package fmt survives an Error method that panics.
func message(err error) string {
	if err == nil {
		return ""
	}
	return cmp.Or(fmt.Sprint(err), fmt.Sprintf("a %T with no message", err))
}

func newPageBean(b box) pageBean {
	out := pageBean{jsonBean: jsonBean{Name: b.name}, StandIn: b.standIn, Faulty: b.faulty}
	if b.info == nil {
		return out
	}
	out.jsonBean, out.Phase = newJSONBean(b.info), b.info.Phase
	out.Type = shortType(b.info.Type)
	if b.info.Scope == bean.Singleton {
		out.State = b.info.State
	}
	for _, e := range b.info.Edges {
		if e.To == "" && e.Err == nil {
			edge := newJSONEdge(e)
			edge.Type = shortType(e.Type)
			out.Dependencies = append(out.Dependencies, edge)
		}
	}
	for _, h := range b.info.Hooks {
		out.Hooks = append(out.Hooks, pageHook{h.Kind, h.Hook})
	}
	return out
}
