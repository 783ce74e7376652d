// Package profile reads lists of profile names and evaluates expressions over them.
package profile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Default is the profile that is active when no other is.
const Default = "default"

// MaxDepth is how deep an expression may nest. Each "(" and each "!" around a
// name is a level. A chain of "|" or "&" may have any length.
const MaxDepth = 1000

const operators = "!|&()"

// Names splits text at commas and white space, and lower-cases the names.
func Names(text string) ([]string, error) {
	names := strings.FieldsFunc(strings.ToLower(text), isSeparator)
	for _, name := range names {
		if strings.IndexFunc(name, notInName) >= 0 {
			return nil, fmt.Errorf("%q is not a profile name", name)
		}
	}
	return names, nil
}

func isSeparator(r rune) bool { return r == ',' || unicode.IsSpace(r) }

// notInName also refuses what a shell or an editor may have left in the text.
func notInName(r rune) bool {
	return isSeparator(r) || !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune(operators+`;"'`, r)
}

// Match reports whether expr holds when the given profiles are active.
func Match(expr string, active []string) (bool, error) {
	if len(active) == 0 {
		active = []string{Default}
	}
	return Eval(expr, func(name string) bool { return slices.Contains(active, name) })
}

// Eval reports whether expr holds when the names for which isActive is true do.
// It asks about every name in expr, in lower case and in order, whatever the
// answers, so it also serves to list them.
//
//	expr = term { "|" term } | term { "&" term }
//	term = "!" term | "(" expr ")" | name
func Eval(expr string, isActive func(name string) bool) (bool, error) {
	p := parser{rest: strings.ToLower(expr), isActive: isActive}
	holds := p.expr(0)
	if p.peek() != "" {
		p.unexpected(`"|" or "&"`)
	}
	return holds && p.err == nil, p.err
}

type parser struct {
	rest     string
	isActive func(name string) bool
	err      error // the first; once it is set, the input is empty
}

func (p *parser) expr(depth int) bool {
	holds := p.term(depth)
	first := p.peek()
	for op := first; op == "|" || op == "&"; op = p.peek() {
		if p.next() != first {
			p.fail(errors.New(`mixing "|" and "&" needs parentheses`))
		}
		if other := p.term(depth); op == "|" {
			holds = holds || other
		} else {
			holds = holds && other
		}
	}
	return holds
}

func (p *parser) term(depth int) bool {
	switch token := p.peek(); {
	case depth > MaxDepth:
		p.fail(fmt.Errorf(`"(" and "!" nest more than %d levels deep`, MaxDepth))
		return false
	case token == "!":
		p.next()
		return !p.term(depth + 1)
	case token == "(":
		p.next()
		holds := p.expr(depth + 1)
		if p.peek() != ")" {
			p.unexpected(`")"`)
		}
		p.next()
		return holds
	case token == "" || strings.IndexFunc(token, notInName) == 0:
		p.unexpected("a profile name")
		return false
	default:
		return p.isActive(p.next())
	}
}

// peek returns the next name or single character, or "" at the end.
func (p *parser) peek() string {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	for i, r := range p.rest {
		if !notInName(r) {
			continue
		}
		if i == 0 {
			return p.rest[:utf8.RuneLen(r)] // ToLower left only valid UTF-8
		}
		return p.rest[:i]
	}
	return p.rest
}

func (p *parser) next() string {
	token := p.peek()
	p.rest = p.rest[len(token):]
	return token
}

func (p *parser) unexpected(want string) {
	if token := p.peek(); token != "" {
		p.fail(fmt.Errorf("expected %s, found %q", want, token))
	} else {
		p.fail(fmt.Errorf("expected %s at the end", want))
	}
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err, p.rest = err, ""
	}
}
