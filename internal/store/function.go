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
	hook.Action

	// Call calls a typed function, on bean unless it is a constructor. It is given
	// a pointer to its one argument, which is of type Argument.
	Call     func(bean, pointer any) (any, error)
	Argument reflect.Type
	// Slots is set if that argument is a list of several. It returns where they go, given the pointer.
	Slots func(pointer any) []any

	// Reflected is the function, if it has no Call.
	Reflected reflect.Value
}

// results are what a reflected function returned, without its error.
type results []reflect.Value

// An injection is a Function that is wired for one bean.
type injection struct {
	*Function
	args     plan.Bindings
	as       plan.Type // what a decorator decorates
	position int       // which of a call's results a setter is for

	// These serve beans that are built again and again.
	constant atomic.Pointer[frame] // once it is known that the arguments never change
	spare    atomic.Pointer[sync.Pool]
}

func injections(wired plan.List[*plan.Injection]) (all []injection) {
	for _, w := range wired.All() {
		if !w.Skipped() {
			all = append(all, injection{Function: w.Impl().(*Function), args: w.Args(), as: w.As(), position: w.Position()})
		}
	}
	return all
}

// A frame holds the arguments of one call.
type frame struct {
	pointer   any
	slots     []any           // inside pointer
	reflected []reflect.Value // for a reflected function
}

// call gets the arguments that b asks for, and calls the function as a step of n.
func (inj *injection) call(b *bean, n *plan.Node, req request, bean any) (result any, err error) {
	f := inj.constant.Load()
	if f == nil {
		return inj.fillAndCall(b, n, req, bean)
	}
	return inj.callWith(f, b, n, req.ctx, bean)
}

func (inj *injection) fillAndCall(b *bean, n *plan.Node, req request, bean any) (any, error) {
	var (
		once frame
		f    = &once
		pool = inj.spare.Load()
	)
	var pooled *frame
	if pool != nil {
		if pooled, _ = pool.Get().(*frame); pooled == nil {
			pooled = new(frame)
		}
		f = pooled
	}
	if err := inj.fill(f, b.c, req); err != nil {
		return nil, hook.NeededBy(b.node, err)
	}
	result, err := inj.callWith(f, b, n, req.ctx, bean)
	switch {
	case pool != nil:
		pooled.clear()
		pool.Put(pooled)
	case b.scope == plan.Singleton:
	case areConstant(inj.args):
		kept := *f
		inj.constant.Store(&kept)
	default:
		inj.spare.Store(new(sync.Pool))
	}
	return result, err
}

func (inj *injection) callWith(f *frame, b *bean, n *plan.Node, ctx context.Context, bean any) (result any, err error) {
	err = b.c.runner.Call(ctx, hook.Step{Node: n, Action: &inj.Action}, func(context.Context) (err error) {
		if inj.Call == nil {
			result, err = inj.reflect(f, n)
		} else if result, err = inj.Call(bean, f.pointer); err == nil && hook.IsNil(result) && !n.Explicit() {
			return hook.ErrNilResult
		}
		return err
	})
	return result, err
}

func (inj *injection) reflect(f *frame, n *plan.Node) (_ any, err error) {
	var out results
	if inj.Reflected.Type().IsVariadic() {
		out = inj.Reflected.CallSlice(f.reflected)
	} else {
		out = inj.Reflected.Call(f.reflected)
	}
	if last := len(out) - 1; n.Fails() {
		err, _ = out[last].Interface().(error)
		out = out[:last]
	}
	return out, err
}

// fill gets the arguments, from left to right.
func (inj *injection) fill(f *frame, c *Container, req request) (err error) {
	args := inj.args
	if inj.Call == nil {
		if f.reflected == nil {
			f.reflected = make([]reflect.Value, args.Len())
		}
		for i := 0; i < args.Len() && err == nil; i++ {
			var v any
			v, err = c.resolve(args.At(i), req)
			f.reflected[i] = valueAs(args.At(i).Type(), v)
		}
		return err
	}

	if f.pointer == nil {
		if f.pointer = reflect.New(inj.Argument).Interface(); inj.Slots != nil {
			f.slots = inj.Slots(f.pointer)
		}
	}
	if inj.Slots == nil {
		return c.assign(reflect.ValueOf(f.pointer).Elem(), args.At(0), req)
	}
	for i := 0; i < args.Len() && err == nil; i++ {
		f.slots[i], err = c.resolve(args.At(i), req)
	}
	return err
}

// clear lets go of the arguments, and keeps the room for them.
func (f *frame) clear() {
	clear(f.reflected)
	if clear(f.slots); f.slots == nil && f.pointer != nil {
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
	for _, setter := range n.Maker().Setters().All() {
		if !setter.Skipped() && (n.Call() == nil || n.Call().Results().At(setter.Position()) == n) {
			actions = append(actions, &setter.Impl().(*Function).Action)
		}
	}
	hooks(own.Init, own.AfterInit)
	for _, d := range n.Decorators().All() {
		actions = append(actions, &d.Impl().(*Function).Action)
	}
	hooks(own.Start, added.Start, own.Run, added.Run)
	for _, a := range n.Attachments().All() {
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
