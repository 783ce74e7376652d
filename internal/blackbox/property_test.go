package bean_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/bean/bean"
)

func oneOf[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

func drawAssetSpecs(t *rapid.T) []assetSpec {
	specs := make([]assetSpec, rapid.IntRange(1, len(emptyAssets)).Draw(t, "beans"))
	inParent := rapid.IntRange(1, len(specs)).Draw(t, "in the parent")
	// width is the narrowest scope that a bean ties its holder to.
	widths, width := map[bean.Scope]int{bean.Session: 1, bean.Request: 2, bean.Prototype: 2}, make([]int, len(specs))
	for i := range specs {
		spec := assetSpec{
			Level: min(i/inParent, 1), Given: noBean, Role: "makes", Kind: oneOf(t, "kind", assetKinds...),
			Scope:   oneOf(t, "scope", bean.Singleton, bean.Singleton, bean.Request, bean.Session, bean.Prototype),
			Wrapper: oneOf(t, "wrapper", "", "", "", "", "pointer", "struct", "function", "embedding"),
		}
		var holdable []int
		for j := range i {
			if width[j] <= widths[spec.Scope] {
				holdable = append(holdable, j)
			}
		}
		if spec.Given = oneOf(t, "given", append(holdable, noBean)...); spec.Given != noBean {
			spec.Role, spec.Door = oneOf(t, "role", "hands on", "makes", "embeds", "embeds in a pointer"), oneOf(t, "door", assetDoors...)
			spec.Plain = oneOf(t, "undecorated", false, false, true)
		} else if spec.Scope == bean.Singleton {
			spec.Role = oneOf(t, "role", "makes", "makes", "is supplied")
		}
		if spec.Scope == bean.Singleton {
			spec.Lazy, spec.Service = rapid.Bool().Draw(t, "lazy"), oneOf(t, "service", "", "hooks", "worker", "both")
		}
		if spec.Scope != bean.Prototype {
			spec.Form, width[i] = oneOf(t, "form", assetForms...), widths[spec.Scope]
		} else if spec.Form = oneOf(t, "form", assetForms[:3]...); spec.Given != noBean {
			width[i] = width[spec.Given]
		}
		specs[i] = spec
	}
	return specs
}

func drawHazards(t *rapid.T, specs []assetSpec) []hazard {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) hazard {
		i := rapid.IntRange(0, len(specs)-1).Draw(t, "bean")
		steps := map[string][]string{"hooks": {"start", "stop"}, "worker": {"run", "drain"}, "both": {"start", "drain", "run", "stop"}}[specs[i].Service]
		if steps = append(steps, "init", "close", "construct"); specs[i].Wrapper != "" {
			steps = append(steps, "decorate")
		}
		return hazard{
			Bean: i, Step: oneOf(t, "step", steps...), Waits: rapid.Bool().Draw(t, "waits"),
			First: oneOf(t, "first", "", "cancel", "exit", "exit with a cause", "close"),
			Then:  oneOf(t, "then", "fails", "returns", "fails and says it was cancelled", "panics"),
		}
	}), 0, 4).Draw(t, "hazards")
}

// An errand is one thing that the program does with one of the containers.
type errand struct {
	What  string
	Level int
}

func drawErrands(t *rapid.T) []errand {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) errand {
		return errand{
			oneOf(t, "what", "request", "refresh", "lookups", "request", "start", "stop", "endless request", "cancel", "exit", "exit with a cause", "close"),
			oneOf(t, "level", 1, 0),
		}
	}), 1, 7).Draw(t, "errands")
}

func (e *estate) lookUpAll(r bean.Resolver, level int, scoped bool) {
	for i, spec := range e.specs {
		if spec.Level <= level && (scoped || spec.Scope == bean.Singleton) {
			a, err := bean.Lookup[asset](r, bean.Named(rigName(i)))
			if e.keep(err); err == nil {
				e.receive(a)
			}
		}
	}
}

// within opens a scope and calls f. Unless the scope is to be left open, it then closes it.
func (e *estate) within(ctx context.Context, level int, scope bean.Scope, leaveOpen bool, f func(*bean.Scoped)) {
	held := &tenure{opener: level}
	s, err := e.containers[level].Open(context.WithValue(ctx, tenureKey{scope}, held), scope)
	if err != nil {
		return
	}
	if f(s); !leaveOpen {
		e.locked(func() { held.ending = true })
		e.keep(s.Close(ctx))
	}
}

func (e *estate) do(ctx context.Context, job errand) {
	switch c := e.containers[job.Level]; job.What {
	case "refresh":
		e.keep(c.Refresh(ctx))
	case "start":
		e.keep(c.Start(ctx))
	case "stop":
		e.keep(c.Stop(ctx))
	case "lookups":
		e.lookUpAll(c, job.Level, false)
	case "request", "endless request":
		endless := job.What == "endless request"
		e.within(context.Background(), job.Level, bean.Session, endless, func(session *bean.Scoped) {
			for range 2 {
				e.within(session.Context(), job.Level, bean.Request, endless, func(request *bean.Scoped) { e.lookUpAll(request, job.Level, true) })
			}
		})
	default:
		e.interrupt(ctx, job.Level, job.What)
	}
}

// Each thing is closed exactly once, by its owner and not before its owner's scope
// ends. Each failure comes out of some call or, if none can return it, reaches the log.
func TestPropertyNothingIsClosedTwiceAndNoFailureIsLost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := &estate{specs: drawAssetSpecs(t)}
		e.hazards = drawHazards(t, e.specs)
		errands, byRun, limit := drawErrands(t), rapid.Bool().Draw(t, "by Run"), oneOf(t, "parallel", 1, 3)
		t.Logf("%+v", e.specs)
		currentEstate.Store(e)

		rapid.SyncTest(t, func(t *rapid.T) {
			parent, err := bean.New(append(e.parts(0), bean.Parallel(limit))...)
			if err != nil {
				t.Fatal(err)
			}
			child, err := parent.Child(e.parts(1)...)
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithCancel(context.Background())
			e.containers, e.cancel = [2]*bean.Container{parent, child}, cancel

			var ran <-chan error
			if byRun {
				ran = inFlight(func() error { return parent.Run(ctx) })
			}
			for _, job := range errands {
				time.Sleep(time.Hour)
				e.do(ctx, job)
			}
			time.Sleep(time.Hour)
			if cancel(); byRun {
				err = <-ran
			} else {
				e.keep(parent.Close(ctx))
			}
			settleBubble()
			e.keep(err, child.Close(ctx), child.ExitCause())
			if !byRun {
				e.keep(parent.ExitCause())
			}

			if err := e.audit(); err != nil {
				t.Fatal(err)
			}
			cutOff := slices.ContainsFunc(errands, func(job errand) bool { return job.What == "endless request" })
			if err != nil && len(e.failures) == 0 && !cutOff {
				t.Fatalf("nothing failed, and Run returned %v", err)
			}
		})
	})
}
