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
		} else if spec.Scope != bean.Prototype {
			spec.Role = oneOf(t, "role", "makes", "makes", "makes", "is an input")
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
			Bean: i, Step: oneOf(t, "step", steps...), Waits: oneOf(t, "waits", "", "a while", "", "too long"),
			First: oneOf(t, "first", "", "cancel", "exit", "exit with a cause", "close"),
			Then:  oneOf(t, "then", "fails", "returns", "fails and says it was cancelled", "panics", "calls Goexit"),
		}
	}), 0, 4).Draw(t, "hazards")
}

// An errand is one thing that the program does with one of the containers.
type errand struct {
	What  string
	Level int
	Aside bool // the next one begins a second later, whether or not this has ended
}

func drawErrands(t *rapid.T) []errand {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) errand {
		return errand{
			oneOf(t, "what", "request", "refresh", "lookups", "request", "start", "stop", "endless request", "cancel", "exit", "exit with a cause", "close"),
			oneOf(t, "level", 1, 0), oneOf(t, "aside", false, false, true),
		}
	}), 1, 7).Draw(t, "errands")
}

func (e *estate) lookUpAll(r bean.Resolver, level int, scoped bool) {
	for i, spec := range e.specs {
		if spec.Level <= level && (scoped || spec.Scope == bean.Singleton) {
			e.call(func() error {
				a, err := bean.Lookup[asset](r, bean.Named(rigName(i)))
				if err == nil {
					e.receive(a)
				}
				return err
			})
		}
	}
}

// within opens a scope and calls f. Unless the scope is to be left open, it then closes it.
func (e *estate) within(ctx context.Context, level int, scope bean.Scope, leaveOpen bool, f func(*bean.Scoped)) {
	held := &tenure{opener: level}
	ctx = context.WithValue(ctx, tenureKey{scope}, held)
	var inputs []bean.InputValue
	for i, spec := range e.specs {
		if spec.Role == "is an input" && spec.Scope == scope && spec.Level <= level {
			inputs = append(inputs, bean.Value(e.acquire(ctx, i), bean.Named(rigName(i))))
		}
	}
	var s *bean.Scoped
	e.call(func() (err error) {
		s, err = e.containers[level].Open(ctx, scope, inputs...)
		return err
	})
	if s == nil {
		return
	}
	if f(s); !leaveOpen {
		e.locked(func() { held.ending = true })
		e.call(func() error { return s.Close(ctx) })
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
	log := withDefaultLog(t)
	rapid.Check(t, func(t *rapid.T) {
		log.take()
		e := &estate{specs: drawAssetSpecs(t), log: log, hasLogger: rapid.Bool().Draw(t, "with a Logger")}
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
			time.Sleep(time.Hour)
			for _, job := range errands {
				if job.Aside {
					go e.do(ctx, job)
					time.Sleep(time.Second)
				} else {
					e.do(ctx, job)
					time.Sleep(time.Hour)
				}
			}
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
			cutOff := slices.ContainsFunc(errands, func(job errand) bool { return job.What == "endless request" || job.Aside }) ||
				// A prototype is built as part of its asker's code, so its Close waits for the asker's scope.
				slices.ContainsFunc(e.hazards, func(h hazard) bool { return h.First == "close" && e.specs[h.Bean].Scope == bean.Prototype })
			if err != nil && len(e.failures) == 0 && !e.hung && !e.goexit && !cutOff {
				t.Fatalf("nothing failed, and Run returned %v", err)
			}
		})
	})
}
