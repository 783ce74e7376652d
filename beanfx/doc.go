// Package beanfx runs fx modules inside a bean container. With it a service
// moves from fx a module at a time, and keeps the ready-made ones that it uses.
//
//	app, err := bean.New(
//		bean.Supply(cfg),
//		beanfx.Module("storage", storage.Module,
//			beanfx.Import[Config](), // fx gets the bean
//			beanfx.Export[*Store](), // beans get fx's value
//		),
//		bean.Provide(bean.Func1(NewJob)),
//	)
//
// [bean.New] checks the links and runs nothing of fx, so a mistake inside the fx
// application shows in Refresh. That builds and starts it after what it imports
// and before those who use its exports. It stops the other way round.
//
// # Names and groups
//
// A link goes by type alone on the fx side. To export a named value or a group,
// or to import two beans of one type, give each a type of its own there:
//
//	type Replica struct{ *sql.DB }
//
//	fx.Provide(fx.Annotate(func(db *sql.DB) Replica { return Replica{db} }, fx.ParamTags(`name:"replica"`)))
//
// Outside [bean.Explicit], an export may also be a struct that embeds [fx.In].
//
// # Hooks
//
// The hooks of the [fx.Lifecycle] run as under [fx.App.Run]: in its order, and
// within [fx.StartTimeout] and [fx.StopTimeout]. The container's deadlines hold
// too, so a longer stop than [bean.StopTimeout] allows needs both raised. An OnStop
// runs only if the start got past its hook, so none does if the application was
// built but never started.
//
// Unlike in fx, a hook that panics has failed, a start that was cancelled or ran
// out of time is still undone, and a stop goes on past a hook that hangs.
//
// # Shutdown, signals and logs
//
// The [fx.Shutdowner] calls [bean.Container.Exit], once the application's start has
// ended and unless the container is ending already. With an [fx.ExitCode] other than
// 0, the cause has the method ExitCode() int; nothing here calls [os.Exit]. Signals
// are left to [bean.Container.Run]. fx's log goes to the container's [bean.Logger]
// at the debug level, unless the application has [fx.WithLogger].
//
// The Lifecycle and the Shutdowner are put in place by decorating them, and fx
// allows one decorator of a type in each module. So an application that decorates
// or replaces either has to do that inside an [fx.Module].
package beanfx
