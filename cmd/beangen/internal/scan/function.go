package scan

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/bean/bean/cmd/beangen/internal/buildtag"
	"github.com/bean/bean/cmd/beangen/internal/directive"
	"github.com/bean/bean/cmd/beangen/internal/suggest"
	"github.com/bean/bean/internal/plan"
)

// A Function is the signature of a marked function.
type Function struct {
	Params   []Param
	Variadic bool
	Fails    bool // its last result is an error
	Form     Form
}

// A Param is a parameter of a marked function, with its selectors.
type Param struct {
	*types.Var
	Select directive.Param
}

// A Form is the way in which a function is handed to the container.
type Form int

// The forms.
const (
	Reflected Form = iota // to Autowire or Invoke
	Direct                // to Provide, through a FuncN
	Wrapped               // to Provide, inside a function that takes an In struct
)

const maxFuncN = 8

// function asks the container's planner what the function defines.
func (d *describer) function(sig *types.Signature) bool {
	if !resolved(sig) {
		// The output names no type, so it need not wait for a toolchain that has them all.
		if d.lacks = lacksTypes; !buildtag.AsksToolchain(d.Build) {
			return d.unresolved()
		}
	}
	origin := plan.Autowired
	if d.Invoke != nil {
		origin = plan.Invoked
	}
	asWritten := judge(origin, d.Name, sig, d.state)
	v := asWritten
	if v.call == nil && d.Invoke == nil && sig.Results().Len() == 1 {
		// Only Autowire is in doubt about a lone result that implements error.
		if failing := judge(origin, d.Name, withError(sig), d.state); failing.isPlain() {
			v = failing
		}
	}

	// Provide takes one value as it is, and leaves any fault of its parameters to New.
	plain := v.isPlain()
	if !plain && v.faults != nil {
		for _, fault := range v.faults {
			d.failf("%s", fault)
		}
		return false
	}
	fn := &Function{Variadic: sig.Variadic(), Fails: asWritten.call != nil && asWritten.call.Fails()}
	switch {
	case plain && !fn.Variadic && sig.Params().Len() <= maxFuncN:
		fn.Form = Direct
	case plain && asWritten.faults != nil:
		if fn.Form = Wrapped; !resolved(sig) {
			return d.unresolved()
		}
	}
	for p := range sig.Params().Variables() {
		fn.Params = append(fn.Params, Param{Var: p})
	}
	d.Function, d.Values = fn, v.values
	return d.selectors(v.call.Args())
}

// withError returns sig with an error after its results.
func withError(sig *types.Signature) *types.Signature {
	results := append(slices.Collect(sig.Results().Variables()), types.NewParam(token.NoPos, nil, "", errorType))
	return types.NewSignatureType(nil, nil, nil, sig.Params(), types.NewTuple(results...), sig.Variadic())
}

// selectors attaches each //bean:param line to its parameter.
func (d *describer) selectors(args plan.Bindings) bool {
	params := d.Function.Params
	var names []string
	for _, p := range params {
		names = append(names, p.Name())
	}
	before := len(d.errs.ErrorList)
	for _, line := range d.Params {
		name := line.Param.Param
		switch i := slices.Index(names, name); {
		case name == "_":
			d.errs.addf(line.Pos, "give the parameter a name other than _")
		case i < 0:
			d.errs.addf(line.Pos, "%s has no parameter %s%s", d.Name, name, suggest.Advice(name, names...))
		case params[i].Select.Param != "":
			d.errs.addf(line.Pos, "%s already has a //bean:param; put all its selectors on one line", name)
		case args.At(i).Form() == plan.StructForm:
			d.errs.addf(line.Pos, "%s is an In struct; give its fields `bean` tags", name)
		default:
			params[i].Select = *line.Param
		}
	}
	return len(d.errs.ErrorList) == before
}
