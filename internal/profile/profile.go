// Package profile reads lists of profile names and evaluates expressions over them.
package profile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Default is the profile that is active when no other is.
const Default = "default"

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
//
//	expr = term { "|" term } | term { "&" term }
//	term = "!" term | "(" expr ")" | name
func Match(expr string, active []string) (bool, error) {
	if len(active) == 0 {
		active = []string{Default}
	}
	p := parser{rest: strings.ToLower(expr), active: active}
	holds := p.expr()
	if p.peek() != "" {
		p.unexpected(`"|" or "&"`)
	}
	return holds && p.err == nil, p.err
}

type parser struct {
	rest   string
	active []string
	err    error // the first; once it is set, the input is empty
}

func (p *parser) expr() bool {
	holds := p.term()
	first := p.peek()
	for op := first; op == "|" || op == "&"; op = p.peek() {
		if p.next() != first {
			p.fail(errors.New(`mixing "|" and "&" needs parentheses`))
		}
		if other := p.term(); op == "|" {
			holds = holds || other
		} else {
			holds = holds && other
		}
	}
	return holds
}

func (p *parser) term() bool {
	switch token := p.peek(); {
	case token == "!":
		p.next()
		return !p.term()
	case token == "(":
		p.next()
		holds := p.expr()
		if p.peek() != ")" {
			p.unexpected(`")"`)
		}
		p.next()
		return holds
	case token == "" || strings.IndexFunc(token, notInName) == 0:
		p.unexpected("a profile name")
		return false
	default:
		return slices.Contains(p.active, p.next())
	}
}

// peek returns the next name or single character, or "" at the end.
func (p *parser) peek() string {
	p.rest = strings.TrimSpace(p.rest)
	for i, r := range p.rest {
		if !notInName(r) {
			continue
		}
		if i == 0 {
			return string(r)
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
