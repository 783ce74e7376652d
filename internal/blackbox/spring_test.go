package bean_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/internal/blackbox/fixture"
)

// These tests replay what the real Spring container did. The README in
// testdata/spring-traces describes the recordings and what must agree.

func readTraces[T any](t *testing.T, name string) (all []T) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "spring-traces", name))
	if err != nil {
		t.Fatal(err)
	}
	for dec := json.NewDecoder(bytes.NewReader(data)); dec.More(); {
		var v T
		if err := dec.Decode(&v); err != nil {
			t.Fatal(err)
		}
		all = append(all, v)
	}
	return all
}

type springBean struct {
	Name, Scope, Lifecycle, Fail    string
	Lazy, AutoStartup               bool
	Needs, DependsOn, Init, Destroy []string
	Phase                           int
}

type springScenario struct {
	ID    int
	Beans []springBean
	Steps []struct {
		Op, Name, Error string
		Events          []string
	}
}

// A replayed bean has every callback, and records those that its scenario gives it.
type replayed struct {
	springBean
	log *trace
}

type stageError string

func (e stageError) Error() string { return string(e) }

func (b *replayed) callback(name, stage string, has bool) error {
	if !has {
		return nil
	}
	b.log.add(name + " " + b.Name)
	if b.Fail == stage {
		return stageError(stage)
	}
	return nil
}

func (b *replayed) initing(name string) error {
	return b.callback(name, "init", slices.Contains(b.Init, name))
}

func (b *replayed) destroying(name string) error {
	return b.callback(name, "destroy", slices.Contains(b.Destroy, name))
}

func (b *replayed) PostConstruct(context.Context) error { return b.initing("postConstruct") }
func (b *replayed) InitBean(context.Context) error      { return b.initing("afterPropertiesSet") }
func (b *replayed) PreDestroy(context.Context) error    { return b.destroying("preDestroy") }
func (b *replayed) DestroyBean(context.Context) error   { return b.destroying("destroy") }

func (s springBean) part(log *trace) bean.Part {
	type R = *replayed
	opts := []bean.Option[R]{
		bean.WithName(s.Name), bean.WithScope(bean.Scope(s.Scope)), bean.WithDependsOn(s.DependsOn...),
		bean.WithInit(bean.CallE(func(b R) error { return b.initing("initMethod") })),
	}
	for i, name := range s.Needs {
		opts = append(opts, bean.WithArg(i, bean.Named(name)))
	}
	if s.Lazy {
		opts = append(opts, bean.WithLazy())
	}
	if s.Scope == "singleton" {
		opts = append(opts, bean.WithDestroy(bean.CallE(func(b R) error { return b.destroying("destroyMethod") })))
	}
	if s.Scope == "singleton" && s.Lifecycle != "none" {
		opts = append(opts, bean.WithPhase(s.Phase), bean.WithStartup(s.startup()),
			bean.WithStart(bean.CallE(func(b R) error { return b.callback("start", "start", true) })),
			bean.WithStop(bean.CallE(func(b R) error { return b.callback("stop", "stop", true) })))
	}
	return fixture.ProvideN(len(s.Needs), func(...R) (R, error) {
		b := &replayed{s, log}
		return b, b.callback("construct", "construct", true)
	}, opts...)
}

func (s springBean) startup() bean.Startup {
	switch {
	case s.Lifecycle == "plain":
		return bean.OnDemand
	case s.AutoStartup:
		return bean.Auto
	default:
		return bean.Manual
	}
}

func TestSpringLifecycle(t *testing.T) {
	differs := slices.Concat(slices.Collect(maps.Values(readTraces[map[string][]int](t, "differences.json")[0]))...)
	scenarios := readTraces[springScenario](t, "lifecycle.jsonl")
	if len(scenarios) != 300 {
		t.Fatalf("read %d scenarios, want 300", len(scenarios))
	}
	for _, s := range scenarios {
		t.Run(fmt.Sprint(s.ID), func(t *testing.T) { s.replay(t, slices.Contains(differs, s.ID)) })
	}
}

func (s springScenario) replay(t *testing.T, differs bool) {
	log := new(trace)
	var parts []bean.Part
	for _, b := range s.Beans {
		parts = append(parts, b.part(log))
	}
	c, err := bean.New(parts...)
	if s.ID%20 == 0 {
		wantError(t, err, bean.ErrCycle)
		log.want(t)
		return
	}
	must(t, err)

	running := map[string]bool{}
	for i, step := range s.Steps {
		if step.Op == "get" {
			_, err = bean.Lookup[*replayed](c, bean.Named(step.Name))
		} else {
			ops := map[string]func(context.Context) error{"refresh": c.Refresh, "start": c.Start, "stop": c.Stop, "close": c.Close}
			err = ops[step.Op](t.Context())
		}
		events := log.take()
		s.checkInvariants(t, events, running)

		// Spring only logs the failures of stop and destroy. bean returns them.
		var want []error
		switch step.Error {
		case "":
		case "closed":
			want = append(want, bean.ErrClosed)
		default:
			want = append(want, stageError(step.Error))
		}
		for _, b := range s.Beans {
			if b.Fail == "stop" && slices.Contains(events, "stop "+b.Name) ||
				b.Fail == "destroy" && len(b.Destroy) > 0 && slices.Contains(events, b.Destroy[0]+" "+b.Name) {
				want = append(want, stageError(b.Fail))
			}
		}
		if len(want) == 0 {
			must(t, err)
		}
		for _, kind := range want {
			wantError(t, err, kind)
		}

		comparable := func(events []string) (ordered, stops []string) {
			for _, e := range events {
				switch callback, _, _ := strings.Cut(e, " "); {
				case differs && (callback == "start" || callback == "stop"):
				case callback == "stop":
					stops = append(stops, e)
				default:
					ordered = append(ordered, e)
				}
			}
			slices.Sort(stops)
			return ordered, stops
		}
		gotOrdered, gotStops := comparable(events)
		wantOrdered, wantStops := comparable(step.Events)
		if diff := cmp.Diff([][]string{wantOrdered, wantStops}, [][]string{gotOrdered, gotStops}); diff != "" {
			t.Fatalf("step %d, %s (-spring +bean):\n%s", i, step.Op, diff)
		}
	}
	if len(running) > 0 {
		t.Errorf("left running: %v", running)
	}
}

func (s springScenario) find(name string) springBean {
	return s.Beans[slices.IndexFunc(s.Beans, func(b springBean) bool { return b.Name == name })]
}

func (s springScenario) uses(user, used string) bool {
	b := s.find(user)
	return slices.ContainsFunc(slices.Concat(b.Needs, b.DependsOn), func(dep string) bool { return dep == used || s.uses(dep, used) })
}

func (s springScenario) checkInvariants(t *testing.T, events []string, running map[string]bool) {
	t.Helper()
	for i, e := range events {
		switch callback, name, _ := strings.Cut(e, " "); callback {
		case "start":
			for _, later := range events[i:] {
				if dep, ok := strings.CutPrefix(later, "start "); ok && s.uses(name, dep) {
					t.Errorf("%s starts before its dependency %s", name, dep)
				}
			}
			if running[name] {
				t.Errorf("%s starts twice", name)
			}
			if s.find(name).Fail != "start" {
				running[name] = true
			}
		case "stop":
			if !running[name] {
				t.Errorf("%s stops but is not running", name)
			}
			delete(running, name)
			// The rollback of a Start may stop a Manual bean under one that never waited for it.
			for user := range running {
				if s.uses(user, name) && s.find(name).startup() != bean.Manual {
					t.Errorf("%s stops under %s", name, user)
				}
			}
		case "preDestroy", "destroy", "destroyMethod":
			if len(running) > 0 {
				t.Errorf("%s while %v are running", e, running)
			}
		}
	}
}

type (
	springI interface{ i() }
	springJ interface{ j() }
	springA struct{ labelled }
	springB struct{ labelled }
	springC struct{ labelled }

	labelled struct{ name string }
)

func (l labelled) String() string { return l.name }

func (*springA) i() {}
func (*springB) i() {}
func (*springB) j() {}
func (*springC) j() {}

type springQuery struct {
	Kind, Type, Name, Error string
	Beans                   []string
}

func TestSpringResolution(t *testing.T) {
	type scenario struct {
		ID    int
		Beans []struct {
			Name, Class, Qualifier     string
			Aliases                    []string
			Primary, AutowireCandidate bool
			Order                      *int
		}
		Queries []springQuery
	}
	ask := map[string]func(*testing.T, []bean.Part, springQuery) ([]string, error){
		"A": askSpring[*springA], "B": askSpring[*springB], "C": askSpring[*springC], "I": askSpring[springI], "J": askSpring[springJ],
	}
	kinds := map[string]error{"notFound": bean.ErrNotFound, "notUnique": bean.ErrAmbiguous, "wrongType": bean.ErrWrongType}
	since62 := []string{"96 I dog", "158 J cat", "170 J elk"}

	queries := 0
	for _, s := range readTraces[scenario](t, "resolution.jsonl") {
		var parts []bean.Part
		owner := map[string]string{}
		for _, b := range s.Beans {
			opts := []bean.AnyOption{bean.WithName(b.Name), bean.WithAlias(b.Aliases...)}
			if b.Primary {
				opts = append(opts, bean.WithPrimary())
			}
			if b.Qualifier != "" {
				opts = append(opts, bean.WithQualifier(b.Qualifier))
			}
			if !b.AutowireCandidate {
				opts = append(opts, bean.WithByNameOnly())
			}
			if b.Order != nil {
				opts = append(opts, bean.WithOrder(*b.Order))
			}
			l, all := labelled{b.Name}, bean.Options(opts...)
			parts = append(parts, map[string]bean.Part{
				"A": bean.Supply(&springA{l}, all), "B": bean.Supply(&springB{l}, all), "C": bean.Supply(&springC{l}, all),
			}[b.Class])
			for _, name := range append(b.Aliases, b.Name) {
				owner[name] = b.Name
			}
		}

		for _, q := range s.Queries {
			queries++
			switch {
			case q.Kind == "qualifier" && slices.Contains(since62, fmt.Sprint(s.ID, " ", q.Type, " ", q.Name)):
				q.Error, q.Beans = "", []string{owner[q.Name]}
			case q.Kind == "list" || q.Kind == "map":
				q.Error = ""
			}
			if q.Kind == "map" {
				slices.Sort(q.Beans)
			}
			got, err := ask[q.Type](t, parts, q)
			if !errors.Is(err, kinds[q.Error]) || err == nil && !cmp.Equal(q.Beans, got, cmpopts.EquateEmpty()) {
				t.Errorf("scenario %d, %+v: got %v, %v", s.ID, q, got, err)
			}
		}
	}
	if queries != 2447 {
		t.Errorf("replayed %d queries, want 2447", queries)
	}
}

func askSpring[T any](t *testing.T, parts []bean.Part, q springQuery) (names []string, err error) {
	one := func(v T, err error) ([]string, error) {
		if err != nil || reflect.ValueOf(&v).Elem().IsNil() {
			return nil, err
		}
		return []string{fmt.Sprint(v)}, nil
	}
	switch q.Kind {
	case "type":
		return one(injected[T](t, parts))
	case "qualifier":
		return one(injected[T](t, parts, bean.Qualified(q.Name)))
	case "optional":
		return one(injected[T](t, parts, bean.Optional()))
	case "get":
		return one(bean.Lookup[T](beantest.New(t, parts...), bean.Named(q.Name)))
	case "field":
		return one(injectedField[T](t, parts, q.Name))
	case "list":
		list, err := injected[[]T](t, parts)
		for _, v := range list {
			names = append(names, fmt.Sprint(v))
		}
		return names, err
	default:
		byName, err := injected[map[string]T](t, parts)
		return slices.Sorted(maps.Keys(byName)), err
	}
}

// injectedField returns what a field of that name gets. Field names are fixed at compile time, so each has a case.
func injectedField[T any](t *testing.T, parts []bean.Part, name string) (T, error) {
	switch name {
	case "ant":
		return onlyField[T, struct {
			Ant T `bean:""`
		}](t, parts)
	case "bee":
		return onlyField[T, struct {
			Bee T `bean:""`
		}](t, parts)
	case "cat":
		return onlyField[T, struct {
			Cat T `bean:""`
		}](t, parts)
	case "dog":
		return onlyField[T, struct {
			Dog T `bean:""`
		}](t, parts)
	case "elk":
		return onlyField[T, struct {
			Elk T `bean:""`
		}](t, parts)
	case "fast":
		return onlyField[T, struct {
			Fast T `bean:""`
		}](t, parts)
	case "fox":
		return onlyField[T, struct {
			Fox T `bean:""`
		}](t, parts)
	case "gnu":
		return onlyField[T, struct {
			Gnu T `bean:""`
		}](t, parts)
	case "hen":
		return onlyField[T, struct {
			Hen T `bean:""`
		}](t, parts)
	case "main":
		return onlyField[T, struct {
			Main T `bean:""`
		}](t, parts)
	case "owl":
		return onlyField[T, struct {
			Owl T `bean:""`
		}](t, parts)
	case "pig":
		return onlyField[T, struct {
			Pig T `bean:""`
		}](t, parts)
	case "ram":
		return onlyField[T, struct {
			RAM T `bean:""`
		}](t, parts)
	case "yak":
		return onlyField[T, struct {
			Yak T `bean:""`
		}](t, parts)
	}
	panic("no case for a field called " + name)
}

func onlyField[T, S any](t *testing.T, parts []bean.Part) (v T, err error) {
	s, err := injected[*S](t, append(slices.Clip(parts), bean.Provide(bean.Struct[S]())))
	if err == nil {
		v = reflect.ValueOf(s).Elem().Field(0).Interface().(T)
	}
	return v, err
}
