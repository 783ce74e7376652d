package beandebug

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// WriteDOT writes the graph for Graphviz. Each module is a cluster, and an arrow
// points from a bean to what it needs. Faults are red, each with its message.
func (g *Graph) WriteDOT(w io.Writer) error { return g.write(w, renderDOT) }

const dotHeader = `digraph beans {
	graph [rankdir=LR, fontname="Helvetica", fontsize=12, style=rounded, color="#94a3b8"];
	node [shape=box, style="rounded,filled", fillcolor="#f8fafc", color="#475569", fontname="Helvetica", fontsize=11];
	edge [color="#475569", fontname="Helvetica", fontsize=9];
`

const (
	dotFaultyBox   = `, color="#dc2626", fillcolor="#fee2e2", penwidth=2`
	dotFaultyArrow = `, color="#dc2626", fontcolor="#dc2626", penwidth=2`
)

func renderDOT(g *Graph) ([]byte, error) {
	d := g.draw()
	out := bytes.NewBufferString(dotHeader)
	for i, m := range d.modules() {
		indent := "\t"
		if m.name != "" {
			fmt.Fprintf(out, "\tsubgraph cluster_%d {\n\t\tlabel=%s;\n", i, dotLabel(lines(m.name), `\n`))
			indent = "\t\t"
		}
		for _, id := range m.boxes {
			b := d.boxes[id]
			fmt.Fprintf(out, "%sn%d [label=%s%s%s%s];\n", indent, id, dotLabel(b.label(), `\n`),
				when(b.info == nil, `, style="rounded,filled,dashed"`), when(b.isInvoke(), ", style=filled, peripheries=2"), when(b.faulty, dotFaultyBox))
		}
		out.WriteString(when(m.name != "", "\t}\n"))
	}
	for _, a := range d.distinctArrows() {
		fmt.Fprintf(out, "\tn%d -> n%d", a.from, a.to)
		if label := a.label(); label != "" {
			fmt.Fprintf(out, ` [label="%s"%s%s]`, label, when(deferred(a.edge), ", style=dashed"), when(a.fault != "", dotFaultyArrow))
		}
		out.WriteString(";\n")
	}
	for i, n := range d.notes {
		fmt.Fprintf(out, "\tp%d [shape=note, style=solid, color=\"#dc2626\", fontcolor=\"#991b1b\", label=%s];\n", i, dotLabel(n.label(), `\l`))
		if len(n.boxes) > 0 {
			fmt.Fprintf(out, "\tp%d -> n%d [style=dotted, arrowhead=none, color=\"#dc2626\"];\n", i, n.boxes[0])
		}
	}
	out.WriteString("}\n")
	return out.Bytes(), nil
}

// dotPiece keeps a string, with the line that takes it over this size, below the
// 16 KiB that Graphviz can scan at once.
const dotPiece = 8 << 10

// dotLabel quotes the lines, each ended by the escape that aligns it. In a label
// Graphviz expands both backslash escapes and HTML entities.
func dotLabel(lines []string, end string) string {
	var b strings.Builder
	b.WriteByte('"')
	piece := 0
	for _, line := range lines {
		if b.Len()-piece > dotPiece {
			b.WriteString(`" + "`)
			piece = b.Len()
		}
		for _, r := range line {
			switch r {
			case '"', '\\':
				b.WriteString(`\` + string(r))
			case '&':
				b.WriteString("&amp;")
			default:
				b.WriteRune(r)
			}
		}
		b.WriteString(end)
	}
	return b.String() + `"`
}

func when(cond bool, text string) string {
	if cond {
		return text
	}
	return ""
}
