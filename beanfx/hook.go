package beanfx

import (
	"context"
	"fmt"
	"path"
	"reflect"
	"runtime"
	"time"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"
)

// A hook is an [fx.Hook], with the place where it was appended.
type hook struct {
	fx.Hook
	caller runtime.Frame
}

func (h hook) String() string {
	return fmt.Sprintf("from %s (%s:%d)", path.Base(h.caller.Function), path.Base(h.caller.File), h.caller.Line)
}

// starting logs the event that comes before OnStart, and returns a function for the one after it.
func (h hook) starting(events fxevent.Logger) (done func(error)) {
	name, began := h.funcName("onStartName", h.OnStart), time.Now()
	events.LogEvent(&fxevent.OnStartExecuting{FunctionName: name, CallerName: h.caller.Function})
	return func(err error) {
		events.LogEvent(&fxevent.OnStartExecuted{FunctionName: name, CallerName: h.caller.Function, Runtime: time.Since(began), Err: err})
	}
}

// stopping does the same for OnStop.
func (h hook) stopping(events fxevent.Logger) (done func(error)) {
	name, began := h.funcName("onStopName", h.OnStop), time.Now()
	events.LogEvent(&fxevent.OnStopExecuting{FunctionName: name, CallerName: h.caller.Function})
	return func(err error) {
		events.LogEvent(&fxevent.OnStopExecuted{FunctionName: name, CallerName: h.caller.Function, Runtime: time.Since(began), Err: err})
	}
}

// funcName names f as fx's events do. Where [fx.StartHook] or its like has wrapped
// a function, the name of that is in a field which fx does not export.
func (h hook) funcName(field string, f func(context.Context) error) string {
	if name := reflect.ValueOf(h.Hook).FieldByName(field); name.Kind() == reflect.String && name.Len() > 0 {
		return name.String()
	}
	return runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name() + "()"
}
