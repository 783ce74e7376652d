package bean

import (
	"context"
	"fmt"
	"path"
	"reflect"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// This file shows the planner the running program: its types, and the lines that made its parts.

const importPath = "github.com/bean/bean"

// anyProvider lets the container fill in a Provider whose T it knows only by reflection.
type anyProvider interface {
	target() reflect.Type
	along(route, *atomic.Bool) any
}

func zeroProvider(t plan.Type) anyProvider {
	return reflect.Zero(t.(reflect.Type)).Interface().(anyProvider)
}

// runtimeTypes implements [plan.Types].
type runtimeTypes struct{ plan.Reflection }

func (runtimeTypes) Target(t plan.Type) plan.Type     { return zeroProvider(t).target() }
func (runtimeTypes) Publisher() plan.Type             { return reflect.TypeFor[Publisher]() }
func (runtimeTypes) Methods(t plan.Type) plan.Methods { return hook.MethodsOf(t.(reflect.Type)) }

func (runtimeTypes) Known(t plan.Type) plan.Known {
	for _, known := range knownTypes[t.Kind()] {
		if t == known.Type {
			return known.Known
		}
	}
	if t.Kind() == reflect.Struct && t.PkgPath() == importPath {
		switch name, _, _ := strings.Cut(t.Name(), "["); name {
		case "Provider":
			return plan.KnownProvider
		case "tagged":
			return plan.KnownTagged
		}
	}
	return plan.KnownNone
}

var knownTypes = [reflect.UnsafePointer + 1][]struct {
	plan.Type
	plan.Known
}{
	reflect.String:  {{reflect.TypeFor[string](), plan.KnownString}},
	reflect.Pointer: {{reflect.TypeFor[*Container](), plan.KnownContainer}, {reflect.TypeFor[*Hooks](), plan.KnownHooks}},
	reflect.Struct:  {{reflect.TypeFor[In](), plan.KnownIn}, {reflect.TypeFor[Out](), plan.KnownOut}, {reflect.TypeFor[Info](), plan.KnownInfo}},
	reflect.Interface: {
		{reflect.TypeFor[error](), plan.KnownError}, {reflect.TypeFor[context.Context](), plan.KnownContext},
		{reflect.TypeFor[Resolver](), plan.KnownResolver}, {reflect.TypeFor[Publisher](), plan.KnownPublisher},
	},
}

// A source is a call site. It stays a program counter until a message needs it.
type source uintptr

// callSite returns the place from which its caller was called.
func callSite() source {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return source(pc[0])
}

// outerCallSite is callSite for the parts that packages beanfx and beantest make on behalf of their callers.
func outerCallSite() source {
	var pc [1]uintptr
	for skip := 3; runtime.Callers(skip, pc[:]) > 0; skip++ {
		if f := runtime.FuncForPC(pc[0] - 1).Name(); !strings.HasPrefix(f, importPath+"/beanfx.") && !strings.HasPrefix(f, importPath+"/beantest.") {
			break
		}
	}
	return source(pc[0])
}

// String puts the package before the file, as many have a module.go. The path on
// disk is left out, so that a message is the same wherever the program was built.
func (s source) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	file := path.Base(frame.File)
	function, _, _ := strings.Cut(frame.Function, "[")
	if pkg, _, _ := strings.Cut(path.Base(function), "."); pkg != "main" && !strings.HasSuffix(file, "_test.go") {
		file = strings.ReplaceAll(pkg, "%2e", ".") + "/" + file
	}
	return fmt.Sprintf("%s:%d", file, frame.Line)
}
