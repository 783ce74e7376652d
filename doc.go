/*
Package bean is a dependency-injection and lifecycle container. It has the model
of the Spring container, in typed Go: it checks all of the wiring before anything
runs, brings an application up in order, and takes it down again whatever fails.

	app, err := bean.New(
		bean.Supply(Config{DSN: "shop.db"}),
		bean.Provide(OpenDB, bean.WithInit((*DB).Ping)),
		bean.Provide(bean.Func0(NewEmail)),
		bean.Provide(bean.Func1(NewCheckout)),
	)

The program's own types do not have to import bean.

# Defining beans

A bean is a value that the container manages. [Provide] defines one by its
constructor and [Supply] by a value that exists. Each returns a [Part], which a
[Module] can group with others. [New] turns parts into a [Container], or into a
[WiringError] that lists every mistake with its file and line.

A [Constructor] takes one argument and returns a value and an error. [Func0] to
[Func8], and [Func0E] to [Func8E] for those that can fail, adapt all others. An
argument that embeds [In] is a struct of dependencies, and [Struct] does without
a constructor. Reach for [Autowire] when a constructor has a shape that Provide
cannot take: more than eight arguments, several results, or a clean-up function.

The type of a dependency says what it gets:

	T                                   the one bean that is a T or implements it
	[]T, map[string]T                   all of them
	Provider[T]                         a handle to get it later
	func(context.Context) (T, error)    the same, without importing bean
	context.Context                     the context of the build
	Info                                the bean's own definition
	*Hooks                              a place to add hooks of its own
	*Container, Resolver, Publisher     the container

Where several beans match, a [Qualified] selector narrows them down. Then the one
marked [WithPrimary] wins, those marked [WithFallback] lose, and a field's name or
an exactly declared type breaks a tie; last of all, a module prefers the bean that
is private to it. Anything else is [ErrAmbiguous]. [Named] goes straight to one
bean, and [Bind] settles the choice for one interface.

A result that embeds [Out] is a struct of beans. [Invoke] has a function called at
start-up, to register routes for instance. Inside [Explicit] the container infers
nothing, which is what wiring from wire or fx expects.

# Looking up

[Resolve] returns a bean by type, [Lookup] with selectors, and [LookupAll] and
[LookupMap] every match. A [Provider] does the same later. Each builds what it
needs. To get one singleton that is built takes no lock and allocates nothing.

# Init and destroy

A bean is initialised before anyone sees it, by its [PostConstructor] and
[Initializer] methods and by [WithInit]. It is destroyed before what it depends on,
by its [PreDestroyer] and [Destroyer] methods and by [WithDestroy], or else by its
Shutdown or Close. A [Hook] is typed, so one for another type does not compile.
Methods are found only on what a bean owns: not on a supplied value, and not on
another bean that its constructor hands on.

# Start and stop

[Container.Run] is the life of a program: [Container.Refresh] builds the singletons
and starts those with a [Lifecycle], and after a signal or [Container.Exit],
[Container.Close] stops and destroys them. Beans start by phase ([WithPhase]) and
after their dependencies, and stop the other way round. [WithRun] is for a function
that blocks, such as a server's loop.

A failed start-up is undone. A shutdown goes on past errors, panics and hooks that
hang; see [StopTimeout]. Each failure is returned or, if no call is left to return
it, logged. [Parallel] lets independent beans start side by side.

# Scopes

A bean is a [Singleton] unless [WithScope] says otherwise. A [Prototype] is built
for each who asks. Beans of a [Request], a [Session], a [WebSocket] or a scope made
by [DefineScope] live in a [Scoped], from [Container.Open] to its Close. New refuses
a bean that would hold a narrower one; it must take a Provider, and pass the scope's
context to [Provider.Get]. [Container.Child] makes a container that adds to another.

# Extending and looking inside

[Wrap] and [Decorate] wrap beans, and [BeforeInit] and [AfterInit] visit them.
[Container.Publish] delivers events to [Listen] and [WithListener]. [Profile] and [If]
include parts on a condition, and [Override] swaps one in a test. [Container.Beans],
[Container.Health], [Observe] and [Logger] show what is going on.

Package beantest makes containers for tests, beanhttp ties scopes to net/http, and
beandebug draws the graph. In modules of their own, the command beanvet checks the
wiring from the source, beangen writes it from comments, beanmigrate ports it from
wire, and package beanfx runs fx modules inside a container.
*/
package bean
