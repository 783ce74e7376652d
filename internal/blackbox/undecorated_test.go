package bean_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

func TestUndecoratedGivesTheBeanItself(t *testing.T) {
	type deps struct {
		bean.In
		Plain   fmt.Stringer `bean:"undecorated"`
		ByName  *thing       `bean:"name=a,undecorated"`
		Absent  Mailer       `bean:"undecorated,optional"`
		Wrapped fmt.Stringer
	}
	parts := []bean.Part{newThing("a"), wrapIn("x"), bean.Wrap(func(th *thing) *thing { return &thing{th.name + "'"} })}
	d := mustInject[deps](t, parts)
	wantEqual(t, fmt.Sprint(d.Plain, d.ByName, d.Absent, d.Wrapped), "a a <nil> x(a')")
	wantEqual(t, mustInject[fmt.Stringer](t, parts, bean.Undecorated()).String(), "a")
	wantEqual(t, fmt.Sprint(mustInject[[]fmt.Stringer](t, parts, bean.Undecorated())), "[a]")

	c := beantest.New(t, append(parts, returning(new(Settings), bean.WithSetter(func(s *Settings, th *thing) { s.Port = len(th.name) }, bean.Undecorated())))...)
	wantBean[*Settings](t, c, "&{1}")
	for range 2 {
		wantBean[*thing](t, c, "a", bean.Undecorated())
		wantBean[fmt.Stringer](t, childOf(t, c), "a", bean.Named("a"), bean.Undecorated())
		wantBean[*thing](t, c, "a'")
	}
	wantBean[*thing](t, beantest.New(t, newThing("never decorated")), "never decorated", bean.Undecorated())
}

// migrated defines a database whose decorator needs a migrator, which needs the database.
func migrated(log *trace, order string, scope bean.Scope, sel ...bean.Selector) bean.Part {
	opts := func(name string) bean.AnyOption {
		all := []bean.AnyOption{bean.WithName(name), bean.WithScope(scope), bean.WithInit(log.hook("init")), bean.WithDestroy(log.hook("destroy"))}
		if scope == bean.Singleton {
			all = append(all, bean.WithStart(log.hook("start")), bean.WithStop(log.hook("stop")))
		}
		return bean.Options(all...)
	}
	db := bean.Autowire(func() *thing { return &thing{"db"} }, opts("db"))
	migrator := bean.Autowire(func(db *thing) *thing { return &thing{"migrator of " + db.name} }, opts("migrator"), bean.WithArg(0, append(sel, bean.Named("db"))...))
	type deps struct {
		bean.In
		Migrator *thing `bean:"name=migrator"`
	}
	return bean.Parts(bean.If(order == "migrator", migrator), db, migrator,
		bean.AfterInit(func(_ context.Context, info bean.Info, _ *thing) error { log.add("after " + info.Name); return nil }),
		bean.Decorate(func(db *thing, _ deps) (*thing, error) {
			log.add("decorate")
			return &thing{"migrated " + db.name}, nil
		}, bean.Named("db")))
}

var migration = []string{"init db", "after db", "init migrator of db", "after migrator", "decorate"}

func TestADecoratorCanNeedWhatNeedsItsBean(t *testing.T) {
	log := new(trace)
	for _, first := range []string{"db", "migrator"} {
		for _, limit := range []int{1, 4} {
			c := beantest.Start(t, migrated(log, first, bean.Singleton, bean.Undecorated()), bean.Parallel(limit))
			wantEqual(t, named(t, c, "db").name, "migrated db")
			must(t, c.Close(t.Context()))
			log.want(t, append(migration, "start db", "start migrator of db", "stop migrator of db", "stop db", "destroy migrator of db", "destroy db")...)
		}

		for _, scope := range []bean.Scope{bean.Singleton, bean.Request} {
			c := beantest.New(t, migrated(log, first, scope, bean.Undecorated()))
			s := open(t, c, t.Context(), bean.Request)
			named(t, s, first)
			wantEqual(t, named(t, s, "db").name, "migrated db")
			must(t, s.Close(t.Context()))
			must(t, c.Close(t.Context()))
			log.want(t, append(migration, "destroy migrator of db", "destroy db")...)
		}
	}
}

func TestTheLoopThroughADecoratorAdvisesUndecorated(t *testing.T) {
	err := refused(migrated(new(trace), "db", bean.Singleton))
	if wantError(t, err, bean.ErrCycle, "Undecorated"); strings.Contains(err.Error(), "take a Provider") {
		t.Errorf("a Provider would deadlock there:\n%v", err)
	}
	wantError(t, refused(newThing("a", bean.WithSetter(func(*thing, *thing) {}, bean.Named("b"), bean.Undecorated())), newThing("b", bean.WithDependsOn("a"))), bean.ErrCycle)
}

func TestABeanWhoseDecoratorFailsOutlivesItsHolder(t *testing.T) {
	log := new(trace)
	for _, first := range []string{"db", "migrator"} {
		c := beantest.New(t, migrated(log, first, bean.Singleton, bean.Undecorated()),
			bean.Decorate(func(*thing, bean.Info) (*thing, error) { return nil, errBoom }, bean.Named("db")))
		wantError(t, errOf(getThing(c, "db")), errBoom)
		must(t, c.Close(t.Context()))
		log.want(t, append(migration, "destroy migrator of db", "destroy db")...)
	}
}

func TestWhatTakesNoUndecorated(t *testing.T) {
	plain := bean.Undecorated()
	wantError(t, refused(newThing("a"), wrapIn("x", plain)), bean.ErrInvalid, "Undecorated")
	wantError(t, refused(newThing("a"), bean.Bind[fmt.Stringer, *thing](plain)), bean.ErrInvalid, "Undecorated")
	wantError(t, errOf(beantest.New(t, bean.Input[int](bean.Request)).Open(t.Context(), bean.Request, bean.Value(7, plain))), bean.ErrInvalid, "Undecorated")
}
