package hook

import (
	"context"
	"reflect"
	"runtime"
	"strings"

	"github.com/bean/bean/internal/plan"
)

// A Hook is a function to call on a bean.
type Hook struct {
	Action
	Run   Func         // whose arg is the bean's node
	On    reflect.Type // which beans it is for, if it is not one bean's option
	Blind bool         // it takes no context, so none need be made for it

	method plan.Methods // which of the methods that are looked for it is, if that is known
	found  bool         // it was found, and not given
}

// New returns the hook that run makes of f, the user's function. If f is a method
// expression, the hook is known as that method. So it is if f adapts one, which
// the caller then passes as adapted.
func New(a Action, f, adapted any, run Func) *Hook {
	h := &Hook{Action: a, Run: run, Blind: adapted != nil}
	name := methodName(f)
	if name != "" {
		h.Label += "(" + name + ")"
	} else if adapted != nil {
		name = methodName(adapted)
	}
	for _, known := range methods {
		if known.Label == name {
			h.method = known.method
		}
	}
	return h
}

// FuncName returns the symbol of a function without its directories and type arguments.
func FuncName(f any) string {
	symbol := runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name()
	return strings.ReplaceAll(symbol[strings.LastIndexByte(symbol, '/')+1:], "[...]", "")
}

// methodName returns the name of the method if f is a method expression. Inside
// a generic function the compiler makes a closure of one, which cannot be told from any other.
func methodName(f any) string {
	if IsNil(f) {
		return ""
	}
	// The symbol is "pkg.(*T).Name" or "pkg.T.Name". That of a function has no T;
	// that of a closure ends in "func1" or a number, and of a method value in "-fm".
	parts := strings.Split(FuncName(f), ".")
	name := parts[len(parts)-1]
	if stem := strings.TrimRight(name, "0123456789"); len(parts) < 3 || stem == "" || stem == "func" || strings.HasSuffix(name, "-fm") {
		return ""
	}
	return name
}

// CleanUp returns the hook for the clean-up that a constructor returned, or nil if that is nil.
func CleanUp(f any) *Hook {
	if IsNil(f) {
		return nil
	}
	_, takesContext := f.(func(context.Context) error)
	return &Hook{Action: Action{Kind: KindDestroy, Label: "clean-up"}, Blind: !takesContext,
		Run: func(ctx context.Context, _, _ any) (_ any, err error) {
			switch f := f.(type) {
			case func(context.Context) error:
				err = f(ctx)
			case func() error:
				err = f()
			case func():
				f()
			}
			return nil, err
		}}
}
