package beandebug_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/bean/bean"
	"github.com/bean/bean/beandebug"
)

type (
	DB     struct{}
	Orders struct{ db *DB }
)

func NewDB() *DB               { return new(DB) }
func NewOrders(db *DB) *Orders { return &Orders{db} }

func newApp() *bean.Container {
	app, err := bean.New(
		bean.Module("storage", bean.Provide(bean.Func0(NewDB))),
		bean.Module("shop", bean.Provide(bean.Func1(NewOrders))),
	)
	if err != nil {
		log.Fatal(err)
	}
	return app
}

func ExampleHandler() {
	app := newApp()

	mux := http.NewServeMux()
	mux.Handle("/debug/beans", beandebug.Handler(app))

	w := httptest.NewRecorder()
	mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/debug/beans", nil))
	fmt.Println(w.Code, w.Header().Get("Content-Type"))
	// Output: 200 text/html; charset=utf-8
}

func ExampleOf() {
	app := newApp()

	if err := beandebug.Of(app).WriteMermaid(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// flowchart LR
	//   subgraph m0["storage"]
	//     n0("db<br>#42;beandebug#95;test.DB")
	//   end
	//   subgraph m1["shop"]
	//     n1("orders<br>#42;beandebug#95;test.Orders")
	//   end
	//   n1 --> n0
}

// printLines prints the lines of text that contain a word.
func printLines(text fmt.Stringer, word string) {
	for line := range strings.Lines(text.String()) {
		if strings.Contains(line, word) {
			fmt.Println(strings.TrimSpace(line))
		}
	}
}

func ExampleRefused() {
	var out strings.Builder

	_, err := bean.New(bean.Provide(bean.Func1(NewOrders))) // and no *DB
	var wiring *bean.WiringError
	if errors.As(err, &wiring) {
		if err := beandebug.Refused(wiring).WriteDOT(&out); err != nil {
			log.Fatal(err)
		}
	}

	printLines(&out, "n0 ->")
	// Output: n0 -> n1 [label="not-found", color="#dc2626", fontcolor="#dc2626", penwidth=2];
}

// Running a container does not change its DOT, Mermaid or JSON.
func ExampleGraph() {
	app := newApp()
	before := beandebug.Of(app)
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	var first, second strings.Builder
	if err := errors.Join(before.WriteJSON(&first), beandebug.Of(app).WriteJSON(&second)); err != nil {
		log.Fatal(err)
	}
	fmt.Println("same JSON:", first.String() == second.String())
	// Output: same JSON: true
}

func ExampleGraph_Only() {
	app := newApp()

	shop := beandebug.Of(app).Only(func(b bean.Info) bool { return b.Module == "shop" })
	if err := shop.WriteMermaid(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// flowchart LR
	//   subgraph m0["shop"]
	//     n0("orders<br>#42;beandebug#95;test.Orders")
	//   end
	//   n1("db<br>(not shown)")
	//   n0 --> n1
	//   classDef outside stroke-dasharray:4
	//   class n1 outside
}

func ExampleGraph_WithLookups() {
	app, err := bean.New(
		bean.Provide(bean.Func0(NewDB)),
		bean.Provide(func(r bean.Resolver) (*Orders, error) {
			db, err := bean.Resolve[*DB](r)
			return NewOrders(db), err
		}),
	)
	if err != nil {
		log.Fatal(err)
	}
	if err := app.Refresh(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	var out strings.Builder
	if err := beandebug.Of(app).WithLookups().WriteDOT(&out); err != nil {
		log.Fatal(err)
	}
	printLines(&out, "->")
	// Output: n1 -> n0 [label="resolver", style=dashed];
}

func ExampleGraph_WriteDOT() {
	var out strings.Builder
	if err := beandebug.Of(newApp()).WriteDOT(&out); err != nil {
		log.Fatal(err)
	}
	printLines(&out, "n1")
	// Output:
	// n1 [label="orders\n*beandebug_test.Orders\n"];
	// n1 -> n0;
}

func ExampleGraph_WriteMermaid() {
	app, err := bean.New(bean.Supply(8080, bean.WithName("port"), bean.WithDescription("Where to listen.")))
	if err != nil {
		log.Fatal(err)
	}
	if err := beandebug.Of(app).WriteMermaid(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// flowchart LR
	//   n0("port<br>int<br>(supplied)<br>Where to listen.")
}

func ExampleGraph_WriteJSON() {
	orders := beandebug.Of(newApp()).Only(func(b bean.Info) bool { return b.Name == "orders" })
	if err := orders.WriteJSON(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "version": 1,
	//   "beans": [
	//     {
	//       "name": "orders",
	//       "type": "*beandebug_test.Orders",
	//       "package": "github.com/bean/bean/beandebug_test",
	//       "scope": "singleton",
	//       "module": "shop",
	//       "source": "example_test.go:28",
	//       "dependencies": [
	//         {
	//           "kind": "argument",
	//           "to": "db",
	//           "type": "*beandebug_test.DB",
	//           "site": "argument 0"
	//         }
	//       ]
	//     }
	//   ],
	//   "problems": []
	// }
}

func ExampleGraph_WriteHTML() {
	var page strings.Builder
	if err := beandebug.Of(newApp()).WriteHTML(&page); err != nil {
		log.Fatal(err)
	}
	printLines(&page, "<title>")
	// Output: <title>Beans</title>
}

// Refused wiring has no container, but its graph can be served.
func ExampleGraph_ServeHTTP() {
	_, err := bean.New(bean.Provide(bean.Func1(NewOrders)))
	var wiring *bean.WiringError
	if !errors.As(err, &wiring) {
		log.Fatal("the wiring was accepted")
	}

	w := httptest.NewRecorder()
	beandebug.Refused(wiring).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/?format=json", nil))
	printLines(w.Body, `"fault"`)
	// Output: "fault": "not-found"
}
