package store

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// A Function is one of the user's that takes dependencies: a constructor, an
// Invoke, a setter or a decorator. Containers share it.
type Function struct {
	*hook.Action

	// Call is given a pointer to the function's one argument, which is of type
	// Argument. If that is nil, it is given a *[]reflect.Value and returns results.
	Call     hook.Func
	Argument reflect.Type
	// Slots is set if the argument is a list of several. It returns where they go, given the pointer.
	Slots func(pointer any) []any
}

// results are what a reflected function returned, without its error.
type results []reflect.Value

// Reflected returns the Function that calls f by reflection.
func Reflected(a *hook.Action, f any) Function {
	return Function{Action: a, Call: func(_ context.Context, _, args any) (_ any, err error) {
		v, call := reflect.ValueOf(f), reflect.Value.Call
		if v.Type().IsVariadic() {
			call = reflect.Value.CallSlice
		}
		out := call(v, *args.(*[]reflect.Value))
		if last := len(out) - 1; last >= 0 && out[last].Type() == reflect.TypeFor[error]() {
			err, _ = out[last].Interface().(error)
			out = out[:last]
		}
		return results(out), err
	}}
}

// An injection is a Function that is wired for one bean.
type injection struct {
	*Function
	args plan.Bindings

	// These serve beans that are built again and again.
	constant atomic.Pointer[frame] // once it is known that the arguments never change
	spare    atomic.Pointer[sync.Pool]
}

// A follower is the injection of a setter or a decorator.
type follower struct {
	injection
	*plan.Injection
}

func followers(wired []*plan.Injection) (all []*follower) {
	for _, w := range wired {
		if !w.Skipped() {
			all = append(all, &follower{injection{Function: w.Impl().(*Function), args: w.Args()}, w})
		}
	}
	return all
}

// A frame holds the arguments of one call.
type frame struct {
	pointer any   // what the Function is given
	slots   []any // inside that
}

// call gets the arguments that b asks for, and calls the function as a step of n.
func (inj *injection) call(b *bean, n *plan.Node, req request, bean any) (result any, err error) {
	if f := inj.constant.Load(); f != nil {
		return b.c.runner.Call(req.ctx, hook.Step{Node: n, Action: inj.Action}, inj.Call, bean, f.pointer)
	}
	return inj.fillAndCall(b, n, req, bean)
}

func (inj *injection) fillAndCall(b *bean, n *plan.Node, req request, bean any) (any, error) {
	var (
		f      = new(frame)
		pool   = inj.spare.Load()
		pooled *frame
	)
	if pool != nil {
		pooled = pool.Get().(*frame)
		f = pooled
	}
	if err := inj.fill(f, b.c, req); err != nil {
		return nil, hook.NeededBy(b.node, err)
	}
	result, err := b.c.runner.Call(req.ctx, hook.Step{Node: n, Action: inj.Action}, inj.Call, bean, f.pointer)
	switch {
	case pool != nil:
		inj.clear(pooled)
		pool.Put(pooled)
	case b.scope == plan.Singleton:
	case areConstant(inj.args):
		inj.constant.Store(&frame{pointer: f.pointer})
	default:
		inj.spare.Store(&sync.Pool{New: func() any { return new(frame) }})
	}
	return result, err
}

// fill gets the arguments, from left to right.
func (inj *injection) fill(f *frame, c *Container, req request) (err error) {
	args := inj.args
	switch {
	case f.pointer != nil:
	case inj.Argument == nil:
		values := make([]reflect.Value, args.Len())
		f.pointer = &values
	default:
		if f.pointer = reflect.New(inj.Argument).Interface(); inj.Slots != nil {
			f.slots = inj.Slots(f.pointer)
		}
	}
	if inj.Argument != nil && inj.Slots == nil {
		return c.assign(reflect.ValueOf(f.pointer).Elem(), args.At(0), req)
	}
	for i := 0; i < args.Len() && err == nil; i++ {
		var v any
		if v, err = c.resolve(args.At(i), req); inj.Argument != nil {
			f.slots[i] = v
		} else {
			(*f.pointer.(*[]reflect.Value))[i] = valueAs(args.At(i).Type(), v)
		}
	}
	return err
}

// clear lets go of the arguments, and keeps the room for them.
func (inj *injection) clear(f *frame) {
	switch {
	case inj.Argument == nil:
		clear(*f.pointer.(*[]reflect.Value))
	case inj.Slots != nil:
		clear(f.slots)
	default:
		reflect.ValueOf(f.pointer).Elem().SetZero()
	}
}

// Actions lists what is called on a bean after its constructor, given its hooks and those that its call has added.
func Actions(n *plan.Node, own, added *hook.Set) (actions []*hook.Action) {
	hooks := func(lists ...[]*hook.Hook) {
		for _, h := range slices.Concat(lists...) {
			actions = append(actions, &h.Action)
		}
	}
	for _, setter := range n.Maker().Setters() {
		if !setter.Skipped() && (n.Call() == nil || n.Call().Results().At(setter.Position()) == n) {
			actions = append(actions, setter.Impl().(*Function).Action)
		}
	}
	hooks(own.Init, own.AfterInit)
	for _, d := range n.Decorators() {
		actions = append(actions, d.Impl().(*Function).Action)
	}
	hooks(own.Start, added.Start, own.Run, added.Run)
	for _, a := range n.Attachments() {
		if a.Role == plan.ListenerRole {
			actions = append(actions, &a.Impl.(*Hearing).Action)
		}
	}
	hooks(own.Check, added.Stop, own.Stop)
	if n.Scope() != plan.Prototype {
		hooks(added.Destroy, own.Destroy)
	}
	return actions
}
