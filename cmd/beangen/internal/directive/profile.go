package directive

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bean/bean/internal/profile"
)

// A Profile is an expression for bean.Profile. The zero value is no condition.
type Profile struct{ Text string }

// Eval reports whether the condition holds when the profiles for which isActive
// is true are active. It asks about every profile in it.
func (p Profile) Eval(isActive func(name string) bool) bool {
	if p.Text == "" {
		return true
	}
	holds, _ := profile.Eval(p.Text, isActive) // checkProfile has seen it
	return holds
}

// checkProfile adds to the container's grammar what goes wrong in a comment.
func checkProfile(text string) error {
	if strings.Contains(text, ",") {
		return errors.New(`join profiles with "|" or "&", not ","`)
	}
	for _, r := range text {
		if strings.ContainsRune(`;"`+wrongQuotes, r) {
			return fmt.Errorf("%q cannot be part of a name", r)
		}
	}
	_, err := profile.Match(text, nil)
	if err != nil && strings.ContainsAny(text[len(text)-1:], "!|&(") {
		return fmt.Errorf(`%w (an expression with spaces goes in "quotes")`, err)
	}
	return err
}
