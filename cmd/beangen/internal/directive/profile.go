package directive

import (
	"errors"
	"fmt"
	"go/build/constraint"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Profile is an expression for bean.Profile. The zero value is no condition.
type Profile struct {
	Text string

	// Expr has a tag "profile:name" for each profile, so that it can be
	// combined with the build constraint of a file.
	Expr constraint.Expr
}

const maxProfileTokens = 200 // bounds the parser's recursion

var profileToken = regexp.MustCompile(`[!|&()]|[^!|&() ]+`)

// parseProfile accepts the grammar of bean.Profile:
//
//	expr = term { "|" term } | term { "&" term }
//	term = "!" term | "(" expr ")" | name
func parseProfile(text string) (Profile, error) {
	if !utf8.ValidString(text) {
		return Profile{}, errors.New("not valid UTF-8")
	}
	for _, r := range text {
		if r == ',' {
			return Profile{}, errors.New(`join profiles with "|" or "&", not ","`)
		}
		if !unicode.IsPrint(r) || strings.ContainsRune(`;"'‘“„«`, r) {
			return Profile{}, fmt.Errorf("%q cannot be part of a name", r)
		}
	}
	p := profileParser(profileToken.FindAllString(strings.ToLower(text), -1))
	if len(p) > maxProfileTokens {
		return Profile{}, errors.New("too long")
	}
	expr, err := p.expr("")
	return Profile{text, expr}, err
}

// A profileParser is the tokens that are left.
type profileParser []string

func (p *profileParser) next() string {
	if len(*p) == 0 {
		return ""
	}
	token := (*p)[0]
	*p = (*p)[1:]
	return token
}

// expr parses an expression and the token that ends it.
func (p *profileParser) expr(end string) (constraint.Expr, error) {
	x, err := p.term()
	for first := ""; err == nil; {
		op := p.next()
		switch {
		case op == end:
			return x, nil
		case op == "":
			return nil, errors.New(`expected ")" at the end`)
		case op != "|" && op != "&":
			return nil, expected(`"|" or "&"`, op)
		case first != "" && op != first:
			return nil, errors.New(`mixing "|" and "&" needs parentheses`)
		}
		first = op
		var y constraint.Expr
		if y, err = p.term(); op == "|" {
			x = &constraint.OrExpr{X: x, Y: y}
		} else {
			x = &constraint.AndExpr{X: x, Y: y}
		}
	}
	return nil, err
}

func (p *profileParser) term() (constraint.Expr, error) {
	switch token := p.next(); token {
	case "!":
		x, err := p.term()
		return &constraint.NotExpr{X: x}, err
	case "(":
		return p.expr(")")
	case "", "|", "&", ")":
		return nil, expected("a profile name", token)
	default:
		return &constraint.TagExpr{Tag: "profile:" + token}, nil
	}
}

func expected(want, found string) error {
	if found == "" {
		return fmt.Errorf(`expected %s at the end (an expression with spaces goes in "quotes")`, want)
	}
	return fmt.Errorf("expected %s, found %q", want, found)
}
