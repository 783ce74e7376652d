package bean_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
)

// pausing returns a hook that takes a while and ignores its context.
func pausing(d time.Duration) bean.Hook[*thing] {
	return bean.Call(func(*thing) { time.Sleep(d) })
}

// timeLeft returns a hook that records how long its context has to live.
func (l *trace) timeLeft(what string) bean.Hook[*thing] {
	return func(th *thing, ctx context.Context) error {
		deadline, _ := ctx.Deadline()
		l.add(fmt.Sprintf("%s %s with %v", what, th.name, time.Until(deadline)))
		return ctx.Err()
	}
}

func TestPhasesYieldToDependenciesAtAnyDepth(t *testing.T) {
	for _, between := range []bean.Scope{bean.Singleton, bean.Prototype} {
		var l trace
		c := containerOf(t,
			l.service("late", bean.WithPhase(1)),
			l.service("server", bean.WithDependsOn("service")),
			newThing("service", bean.WithScope(between), bean.WithDependsOn("pool")),
			l.service("pool", bean.WithPhase(9)),
			l.service("early", bean.WithPhase(-1)))
		must(t, c.Refresh(t.Context()))
		l.want(t, "start early", "start pool", "start server", "start late")
		must(t, c.Close(t.Context()))
		l.want(t, "stop late", "stop server", "stop pool", "stop early")
	}
}

func TestPhasesIgnoreModules(t *testing.T) {
	var l trace
	a, b, c := l.service("a"), l.service("b", bean.WithDependsOn("c")), l.service("c")
	for _, parts := range [][]bean.Part{{a, b, c}, {a, bean.Module("m", b), c}, {bean.Module("m", a, bean.Module("n", b, c))}} {
		app := containerOf(t, parts...)
		must(t, errors.Join(app.Refresh(t.Context()), app.Close(t.Context())))
		l.want(t, "start a", "start c", "start b", "stop b", "stop c", "stop a")
	}
}

func TestPhasesOfEachKindOfStartup(t *testing.T) {
	var l trace
	c := containerOf(t,
		l.service("manual", bean.WithStartup(bean.Manual), bean.WithLazy()),
		l.service("spare", bean.WithStartup(bean.OnDemand)),
		l.service("unbuilt", bean.WithStartup(bean.OnDemand), bean.WithLazy()),
		l.service("needed", bean.WithStartup(bean.OnDemand)),
		l.service("auto", bean.WithDependsOn("needed"), bean.WithLazy()))
	must(t, c.Refresh(t.Context()))
	l.want(t, "start needed", "start auto")
	must(t, c.Start(t.Context()))
	l.want(t, "start manual", "start spare")
	must(t, errOf(getThing(c, "unbuilt")))
	l.want(t)
	must(t, c.Start(t.Context()))
	l.want(t, "start unbuilt")
	must(t, c.Close(t.Context()))
	l.want(t, "stop auto", "stop needed", "stop unbuilt", "stop spare", "stop manual")
}

// A reachKeeper holds on to a way to reach other beans.
type reachKeeper[D any] struct{ via D }

func keeping[D any](l *trace, name string, sel ...bean.Selector) bean.Part {
	says := func(what string) bean.Hook[*reachKeeper[D]] {
		return bean.Call(func(*reachKeeper[D]) { l.add(what + " " + name) })
	}
	return bean.Provide(bean.Func1(func(via D) *reachKeeper[D] { return &reachKeeper[D]{via} }), bean.WithName(name), bean.WithArg(0, sel...),
		bean.WithStart(says("start")), bean.WithStop(says("stop")), bean.WithDestroy(says("destroy")))
}

func TestPhasesCountAProviderBeforeItIsUsed(t *testing.T) {
	var l trace
	c := containerOf(t, keeping[bean.Provider[*thing]](&l, "user"), l.service("pool", bean.WithDestroy(l.hook("destroy"))))
	must(t, errors.Join(c.Refresh(t.Context()), c.Close(t.Context())))
	l.want(t, "start pool", "start user", "stop user", "stop pool", "destroy user", "destroy pool")
}

func TestPhasesCountWhatAKeptResolverReached(t *testing.T) {
	var l trace
	c := containerOf(t, keeping[bean.Resolver](&l, "user"), l.service("pool", bean.WithDestroy(l.hook("destroy"))))
	must(t, c.Refresh(t.Context()))
	l.want(t, "start user", "start pool")
	must(t, errOf(getThing(bean.MustResolve[*reachKeeper[bean.Resolver]](c).via, "pool")))
	must(t, c.Close(t.Context()))
	l.want(t, "stop user", "stop pool", "destroy user", "destroy pool")
}

func TestPhasesOnACycleFollowTheEdgeThatWasUsed(t *testing.T) {
	type lookUp = func(context.Context) (any, error)
	var l trace
	c := containerOf(t, keeping[bean.Provider[any]](&l, "user", bean.Named("used")), keeping[lookUp](&l, "used", bean.Named("user")))
	must(t, c.Refresh(t.Context()))
	l.want(t, "start user", "start used")
	must(t, errOf(bean.MustResolve[*reachKeeper[bean.Provider[any]]](c).via.Get(t.Context())))
	must(t, c.Close(t.Context()))
	l.want(t, "stop user", "stop used", "destroy user", "destroy used")
}

func TestPhasesEachGetTheStopTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l trace
		slow := func(name string, phase int) bean.Part {
			return newThing(name, bean.WithPhase(phase), bean.WithStop(l.timeLeft("stop")), bean.WithStop(pausing(4*time.Second)),
				bean.WithDestroy(l.timeLeft("destroy")), bean.WithDestroy(pausing(time.Second)))
		}
		c := containerOf(t, bean.StopTimeout(10*time.Second), slow("a", 0), slow("b", 1), slow("c", 1))
		must(t, errors.Join(c.Refresh(t.Context()), c.Close(t.Context())))
		l.want(t, "stop c with 10s", "stop b with 6s", "stop a with 10s", "destroy c with 10s", "destroy b with 9s", "destroy a with 8s")
	})
}
