package beandebug

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// WriteMermaid writes the graph as a Mermaid flowchart, drawn like [Graph.WriteDOT]'s.
//
// Unless it is configured otherwise, Mermaid refuses a chart of more than 500
// arrows or 50,000 characters. [Graph.Only] makes a smaller one.
func (g *Graph) WriteMermaid(w io.Writer) error { return g.write(w, renderMermaid) }

func renderMermaid(g *Graph) ([]byte, error) {
	d := g.draw()
	out := bytes.NewBufferString("flowchart LR\n")
	var standIns, faulty, faultyArrows []string
	for i, m := range d.modules() {
		indent := "  "
		if m.name != "" {
			fmt.Fprintf(out, "  subgraph m%d[%s]\n", i, mermaidLabel(lines(m.name)))
			indent = "    "
		}
		for _, index := range m.boxes {
			b, id := d.boxes[index], "n"+strconv.Itoa(index)
			if b.isInvoke() {
				fmt.Fprintf(out, "%s%s[[%s]]\n", indent, id, mermaidLabel(b.label()))
			} else {
				fmt.Fprintf(out, "%s%s(%s)\n", indent, id, mermaidLabel(b.label()))
			}
			if b.info == nil {
				standIns = append(standIns, id)
			}
			if b.faulty {
				faulty = append(faulty, id)
			}
		}
		out.WriteString(when(m.name != "", "  end\n"))
	}
	for i, a := range d.distinctArrows() {
		line := "-->"
		if deferred(a.edge) {
			line = "-.->"
		}
		fmt.Fprintf(out, "  n%d %s%s n%d\n", a.from, line, when(a.label() != "", `|"`+a.label()+`"|`), a.to)
		if a.fault != "" {
			faultyArrows = append(faultyArrows, strconv.Itoa(i))
		}
	}
	for i, n := range d.notes {
		id := "p" + strconv.Itoa(i)
		fmt.Fprintf(out, "  %s[%s]\n", id, mermaidLabel(n.label()))
		if len(n.boxes) > 0 {
			fmt.Fprintf(out, "  %s -.- n%d\n", id, n.boxes[0])
		}
		faulty = append(faulty, id)
	}

	if len(standIns) > 0 {
		fmt.Fprintf(out, "  classDef outside stroke-dasharray:4\n  class %s outside\n", strings.Join(standIns, ","))
	}
	if len(faulty) > 0 {
		fmt.Fprintf(out, "  classDef fault fill:#fee2e2,stroke:#dc2626,color:#991b1b\n  class %s fault\n", strings.Join(faulty, ","))
	}
	if len(faultyArrows) > 0 {
		fmt.Fprintf(out, "  linkStyle %s stroke:#dc2626,stroke-width:2px\n", strings.Join(faultyArrows, ","))
	}
	return out.Bytes(), nil
}

// mermaidLabel quotes the lines. Quotes alone protect little: inside them Mermaid
// still finds HTML, Markdown, formulas ($$), icons (fa:), directives (%%) and even
// statements ("direction TB"). So all but what is known to be inert becomes an entity.
func mermaidLabel(lines []string) string {
	var b strings.Builder
	b.WriteByte('"')
	for n, line := range lines {
		b.WriteString(when(n > 0, "<br>"))
		for i, r := range line {
			if survivesEntities(line[:i], r) {
				b.WriteString(wordJoiner)
			}
			if inertInMermaid(line[:i], r) {
				b.WriteRune(r)
			} else {
				fmt.Fprintf(&b, "#%d;", r)
			}
		}
	}
	return b.String() + `"`
}

// wordJoiner has no width, and breaks up a sequence without changing how it looks.
const wordJoiner = "#8288;"

// survivesEntities reports whether r ends a sequence that Mermaid looks for after it
// has decoded the entities: a line break, a formula, an icon, or a marker of its own.
func survivesEntities(before string, r rune) bool {
	switch r {
	case 'n':
		return strings.HasSuffix(before, `\`)
	case '$':
		return strings.HasSuffix(before, "$")
	case '-':
		return strings.HasSuffix(before, ":fa")
	case '°':
		return strings.HasSuffix(before, "ﬂ")
	case 'ß':
		return strings.HasSuffix(before, "¶")
	default:
		return false
	}
}

func inertInMermaid(before string, r rune) bool {
	switch r {
	case ' ':
		return before != "" && !strings.HasSuffix(before, "direction")
	case '.', ')': // "1." and "1)" begin a list, and "www." a link
		return strings.Trim(before, " 0123456789") != "" && !strings.HasSuffix(before, "www")
	case '-':
		return strings.TrimSpace(before) != ""
	case ',', '/', '(':
		return true
	default:
		return unicode.IsLetter(r) || unicode.IsDigit(r)
	}
}
