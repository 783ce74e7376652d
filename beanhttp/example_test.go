package beanhttp_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// A Tx is a request bean. The container finds its Close.
type Tx struct{ path string }

func BeginTx(r *http.Request) *Tx {
	fmt.Println("begin", r.URL.Path)
	return &Tx{r.URL.Path}
}

func (tx *Tx) Close() { fmt.Println("end", tx.path) }

func ExampleMiddleware() {
	c, err := bean.New(
		beanhttp.Module(),
		bean.Provide(bean.Func1(BeginTx), bean.WithScope(bean.Request)),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	txs := bean.ProviderOf[*Tx](c)
	handler := beanhttp.Middleware(c)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tx, err := txs.Get(r.Context())
		if err != nil {
			http.Error(w, "no transaction", http.StatusInternalServerError)
			return
		}
		fmt.Println("use", tx.path)
	}))

	handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/orders", nil))
	// Output:
	// begin /orders
	// use /orders
	// end /orders
}

func ExampleOnError() {
	errCommit := errors.New("disk full")
	c, err := bean.New(beanhttp.Module(), bean.Provide(bean.Func1(BeginTx), bean.WithScope(bean.Request),
		bean.WithDestroy(func(*Tx, context.Context) error { return errCommit })))
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	scoped := beanhttp.Middleware(c, beanhttp.OnError(func(_ context.Context, err error) {
		fmt.Println("the commit failed:", errors.Is(err, errCommit))
	}))
	scoped(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		bean.MustResolve[*Tx](bean.From(r.Context()))
	})).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/orders", nil))
	// Output:
	// begin /orders
	// the commit failed: true
}

// A Member is a WebSocket bean.
type Member struct{ room string }

func Join(h beanhttp.Handshake) *Member { return &Member{h.Request.PathValue("room")} }

func (m *Member) Close() { fmt.Println("left", m.room) }

func ExampleWebSocket() {
	c, err := bean.New(beanhttp.Module(), bean.Provide(bean.Func1(Join), bean.WithScope(bean.WebSocket)))
	if err != nil {
		log.Fatal(err)
	}
	if err := c.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}

	joined := make(chan *Member)
	chat := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		// A real handler upgrades the connection here, and reads until the context ends.
		joined <- bean.MustResolve[*Member](bean.From(r.Context()))
		<-r.Context().Done()
		fmt.Println(context.Cause(r.Context()))
	})
	mux := http.NewServeMux()
	mux.Handle("GET /chat/{room}", beanhttp.WebSocket(c)(chat))

	go mux.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/chat/lobby", nil))
	fmt.Println("joined", (<-joined).room)
	if err := c.Close(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// joined lobby
	// beanhttp: the container is stopping
	// left lobby
}

func ExampleStream() {
	c, err := bean.New()
	if err != nil {
		log.Fatal(err)
	}
	events := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A real handler sends events here, until the context ends.
		<-r.Context().Done()
		fmt.Fprintln(w, "data:", context.Cause(r.Context()))
	})
	mux := http.NewServeMux()
	mux.Handle("GET /events", beanhttp.Stream(c)(events))

	c.Exit(nil)
	w := httptest.NewRecorder()
	mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/events", nil))
	fmt.Print(w.Body)
	// Output: data: beanhttp: the server is stopping
}

// Two servers in one container. The one for probes has an earlier phase, so it
// answers while the other starts and drains.
func ExampleNewServer() {
	api := func(c *bean.Container, h http.Handler) *beanhttp.Server {
		return beanhttp.NewServer(c, "localhost:0", h, beanhttp.Configure(func(s *http.Server) { s.WriteTimeout = time.Minute }))
	}
	probes := func(c *bean.Container) *beanhttp.Server {
		mux := http.NewServeMux()
		mux.Handle("GET /livez", beanhttp.Liveness(c))
		mux.Handle("GET /readyz", beanhttp.Readiness(c))
		return beanhttp.NewServer(c, "localhost:0", mux)
	}
	c, err := bean.New(
		bean.Supply(http.NotFoundHandler()),
		bean.Provide(bean.Func2(api), bean.WithName("api")),
		bean.Provide(bean.Func1(probes), bean.WithName("probes"), bean.WithPhase(-1)),
	)
	if err != nil {
		log.Fatal(err)
	}
	if err := c.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	server, err := bean.Lookup[*beanhttp.Server](c, bean.Named("probes"))
	if err != nil {
		log.Fatal(err)
	}
	resp, err := http.Get("http://" + server.Addr().String() + "/readyz")
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	if _, err := io.Copy(os.Stdout, resp.Body); err != nil {
		log.Fatal(err)
	}
	// Output: ok
}

func printAnswer(probe http.Handler) {
	w := httptest.NewRecorder()
	probe.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
	fmt.Print(w.Code, " ", w.Body)
}

func ExampleLiveness() {
	c, err := bean.New()
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	printAnswer(beanhttp.Liveness(c))
	c.Exit(errors.New("a worker died"))
	printAnswer(beanhttp.Liveness(c))
	// Output:
	// 200 ok
	// 503 failed
}

func ExampleReadiness() {
	c, err := bean.New()
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	printAnswer(beanhttp.Readiness(c))
	if err := c.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	printAnswer(beanhttp.Readiness(c))
	// Output:
	// 503 not ready
	// 200 ok
}

type Queue struct{}

func (*Queue) CheckHealth(context.Context) error { return nil }

func ExampleShowDetails() {
	c, err := bean.New(bean.Provide(bean.Func0(func() *Queue { return new(Queue) })))
	if err != nil {
		log.Fatal(err)
	}
	if err := c.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	printAnswer(beanhttp.Readiness(c, beanhttp.ShowDetails()))
	// Output:
	// 200 ok
	// queue: ok
}
