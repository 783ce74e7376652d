package hook

import (
	"reflect"
	"slices"

	"github.com/bean/bean/internal/plan"
)

// A Set is everything to call on a value of one type as one bean. It is never
// changed once it is made.
type Set struct {
	Init      []*Hook // with the BeforeInit post-processors in front
	AfterInit []*Hook
	Phase     *Hook
	Start     []*Hook
	Run       []*Hook
	Check     []*Hook
	Stop      []*Hook
	Destroy   []*Hook
	Close     []*Hook // in place of Destroy, for a bean whose init has not succeeded

	Type reflect.Type
	// Findable says that the type has something to find, so that it matters which bean a value belongs to.
	Findable bool
	// Object says that a value of the type, unless it is nil, has an address of its own.
	Object bool
	// Doubtful says that such an object may not be all the bean's own even if it is
	// no other bean: it may have another inside it, or be ambient.
	Doubtful bool

	added   []*Hook // by the constructor, in that order
	ownStop []*Hook // Stop without those
}

// None is the Set of a bean on which nothing is called.
var None = new(Set)

// HasLifecycle reports whether the bean is started and stopped.
func (s *Set) HasLifecycle() bool { return len(s.Start)+len(s.Run)+len(s.Stop) > 0 }

// AfterStop returns the destroy hooks of a bean that has been stopped. A method
// that served as its stop hook has done its work.
func (s *Set) AfterStop() []*Hook {
	return slices.DeleteFunc(slices.Clone(s.Destroy), func(h *Hook) bool { return h.found && has(s.Stop, h.method) })
}

func has(hooks []*Hook, m plan.Methods) bool {
	return slices.ContainsFunc(hooks, func(h *Hook) bool { return h.method == m })
}

// A Finder works out the hooks of a container's beans. Its fields are the hooks
// that the container has for all beans of some type.
type Finder struct {
	DefaultInit, DefaultDestroy []*Hook
	BeforeInit, AfterInit       []*Hook

	Ambient []reflect.Type // those of which a value can be the process's or the container's
}

// A Loan is what of a value belongs to other beans.
type Loan struct {
	Whole    bool
	Embedded []reflect.Type // the types of the fields that hold other beans
}

// covers reports whether being an iface comes with the loan. Reflection cannot
// tell a promoted method from one that shadows it, so both are left alone.
func (l Loan) covers(iface reflect.Type) bool {
	return l.Whole || slices.ContainsFunc(l.Embedded, func(t reflect.Type) bool { return Fits(t, iface) })
}

// Findable reports whether a value of type t has anything to find.
func (f *Finder) Findable(t reflect.Type) bool {
	fits := func(h *Hook) bool { return Fits(t, h.On) }
	return t.NumMethod() > 0 && slices.ContainsFunc(methods[:], fits) ||
		slices.ContainsFunc(f.DefaultInit, fits) || slices.ContainsFunc(f.DefaultDestroy, fits)
}

func (f *Finder) composed(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		if t = t.Elem(); f.Findable(t) {
			return true
		}
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if field := t.Field(i); field.Anonymous && f.Findable(field.Type) {
			return true
		}
	}
	return false
}

// Declared returns the hooks for a value of n's declared type that is all its own.
func (f *Finder) Declared(n *plan.Node) *Set {
	shared := len(f.DefaultInit) + len(f.DefaultDestroy) + len(f.BeforeInit) + len(f.AfterInit)
	if kind := n.Kind(); kind == plan.CallNode || kind == plan.InvokeNode || n.Methods() == 0 && len(n.Attachments())+shared == 0 {
		return None
	}
	if set := f.Find(n, n.Type().(reflect.Type), Loan{}); !set.IsEmpty() {
		return set
	}
	return None
}

// Find works out what to call on a value of type t as the bean n, leaving out what
// comes with the parts of it that belong to others. For a nil value t is nil.
func (f *Finder) Find(n *plan.Node, t reflect.Type, borrowed Loan) *Set {
	set := &Set{Type: t}
	owns := func(h *Hook) bool {
		fits := Fits(t, h.On)
		set.Findable = set.Findable || fits
		return fits && n.FindsHooks() && !borrowed.covers(h.On)
	}
	var found []*Hook
	for _, h := range methods {
		// The plan has looked at the declared type already.
		if (t != n.Type() || n.Methods()&h.method != 0) && owns(h) {
			found = append(found, h)
		}
	}
	own := func(m plan.Methods) []*Hook {
		return filter(found, func(h *Hook) bool { return h.method&m != 0 })
	}
	given := func(role plan.Role) (hooks []*Hook) {
		for _, a := range n.Attachments() {
			if a.Role == role {
				hooks = append(hooks, a.Impl.(*Hook))
			}
		}
		return hooks
	}
	// callbacks returns the two methods, and then the options or else the defaults.
	callbacks := func(two plan.Methods, role plan.Role, defaults []*Hook) []*Hook {
		methods := own(two)
		return append(methods, filter(or(given(role), filter(defaults, owns)), func(h *Hook) bool { return !has(methods, h.method) })...)
	}
	fits := func(h *Hook) bool { return Fits(t, h.On) }

	set.Init = append(filter(f.BeforeInit, fits), callbacks(plan.PostConstruct|plan.InitBean, plan.InitRole, f.DefaultInit)...)
	set.AfterInit = filter(f.AfterInit, fits)
	set.Destroy = callbacks(plan.PreDestroy|plan.DestroyBean, plan.DestroyRole, f.DefaultDestroy)
	if !n.CleansUp() { // which says how the bean is closed, even if it is nil
		set.Close = own(plan.Close)
		set.Destroy = or(set.Destroy, or(own(plan.Shutdown), set.Close))
	}
	if n.Scope() == plan.Singleton && !n.Dropped() {
		set.Check = or(given(plan.CheckRole), own(plan.CheckHealth))
		set.findLifecycle(given, own, !n.CleansUp())
		if _, stated := n.Phase(); !stated && has(found, plan.Phase) {
			set.Phase = own(plan.Phase)[0]
		}
	}
	if set.Findable {
		set.Object, set.Doubtful = IsObject(t), f.composed(t) || slices.Contains(f.Ambient, t)
	}
	return set
}

// IsObject reports whether t is a map, a channel or a pointer to something. All values of no size may have one address.
func IsObject(t reflect.Type) bool {
	return t != nil && (t.Kind() == reflect.Map || t.Kind() == reflect.Chan || t.Kind() == reflect.Pointer && t.Elem().Size() > 0)
}

// IsEmpty reports whether the Set might as well be [None].
func (s *Set) IsEmpty() bool {
	return !s.Findable && !s.HasLifecycle() && len(s.Init)+len(s.AfterInit)+len(s.Check)+len(s.Destroy) == 0
}

// findLifecycle fills in the start, run and stop hooks. A Start or a Stop method
// counts only if it has its other half, as a method or as an option.
func (s *Set) findLifecycle(given func(plan.Role) []*Hook, own func(plan.Methods) []*Hook, infer bool) {
	start, stop := given(plan.StartRole), given(plan.StopRole)
	s.Start, s.Run, s.Stop = or(start, own(plan.Start)), given(plan.RunRole), or(stop, own(plan.Stop))
	if s.Start == nil || s.Stop == nil {
		s.Start, s.Stop = start, stop
	}
	if has(s.Run, plan.Start) {
		s.Start = start // its Start blocks, which is why it was given to WithRun
	}
	if shutdown := own(plan.Shutdown); infer && s.Run != nil && s.Stop == nil && shutdown != nil {
		asStop := *shutdown[0]
		asStop.Kind = KindStop
		s.Stop = []*Hook{&asStop}
	}
}

// filter returns, in a new slice or as nil, the hooks to keep.
func filter(hooks []*Hook, keep func(*Hook) bool) (kept []*Hook) {
	for _, h := range hooks {
		if keep(h) {
			kept = append(kept, h)
		}
	}
	return kept
}

func or(hooks, otherwise []*Hook) []*Hook {
	if hooks == nil {
		return otherwise
	}
	return hooks
}

// Uninitialized returns the Set for a value whose init has not succeeded.
func (s *Set) Uninitialized() *Set {
	return &Set{Type: s.Type, Findable: s.Findable, Destroy: s.Close, Close: s.Close}
}
