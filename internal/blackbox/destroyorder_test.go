package bean_test

import (
	"runtime"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// providing keeps, under the thing's name, its provider of another.
func providing(kept map[string]bean.Provider[*thing], target string) bean.Option[*thing] {
	return bean.WithSetter(func(th *thing, p bean.Provider[*thing]) { kept[th.name] = p }, bean.Named(target))
}

func TestEachScopeIsDestroyedByWhatWasUsedInIt(t *testing.T) {
	log, providers := new(trace), map[string]bean.Provider[*thing]{}
	c := beantest.New(t, log.resource("a", inRequest, providing(providers, "b")), log.resource("b", inRequest, providing(providers, "a")))
	for _, use := range [][2]string{{"a", "b"}, {"b", "a"}, {"a", "b"}} {
		s := open(t, c, t.Context(), bean.Request)
		named(t, s, use[0])
		must(t, errOf(providers[use[0]].Get(s.Context())))
		must(t, s.Close(t.Context()))
		log.want(t, "destroy "+use[0], "destroy "+use[1])
	}
}

func TestAScopedBeanGoesBeforeWhatItReachesThroughASingleton(t *testing.T) {
	log := new(trace)
	c := beantest.New(t, log.resource("handler", inRequest, bean.WithDependsOn("service")),
		newThing("service", providing(map[string]bean.Provider[*thing]{}, "logger")), log.resource("logger", inRequest))
	s := open(t, c, t.Context(), bean.Request)
	named(t, s, "handler")
	named(t, s, "logger")
	must(t, s.Close(t.Context()))
	log.want(t, "destroy handler", "destroy logger")
}

func TestClosingAScopeAllocatesTheSameInAContainerOfAnySize(t *testing.T) {
	bytesPerRequest := func(singletons int) uint64 {
		quiet := bean.WithDestroy(bean.Call(func(*thing) {}))
		c := beantest.Start(t, append(chain(singletons, bean.Options()), newThing("other", inRequest, quiet),
			newThing("top", inRequest, quiet, bean.WithDependsOn("b0", "other"), providing(map[string]bean.Provider[*thing]{}, "b1")))...)
		var before, after runtime.MemStats
		for i := range 101 {
			if i == 1 {
				runtime.ReadMemStats(&before)
			}
			s, err := c.Open(t.Context(), bean.Request)
			must(t, err)
			named(t, s, "top")
			must(t, s.Close(t.Context()))
		}
		runtime.ReadMemStats(&after)
		return (after.TotalAlloc - before.TotalAlloc) / 100
	}
	if small, large := bytesPerRequest(10), bytesPerRequest(10_000); large > 2*small {
		t.Errorf("a request takes %d bytes among 10 singletons, and %d among 10,000", small, large)
	}
}
