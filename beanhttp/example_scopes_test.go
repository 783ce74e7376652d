package beanhttp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

type RowID int

// An Importer imports one row, in its request's transaction.
type Importer struct {
	tx  *Tx
	row RowID
}

func NewImporter(tx *Tx, row RowID) *Importer { return &Importer{tx, row} }

func (i *Importer) Import() error {
	fmt.Println("row", i.row, "in", i.tx.path)
	return nil
}

const Row bean.Scope = "row"

func importRow(ctx context.Context, c *bean.Container, id RowID) (err error) {
	scope, err := c.Open(ctx, Row, bean.Value(id))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scope.Close(ctx)) }()

	importer, err := bean.Resolve[*Importer](scope)
	if err != nil {
		return err
	}
	return importer.Import()
}

// A scope of your own can lie within the request.
func Example_customScope() {
	c, err := bean.New(
		beanhttp.Module(),
		bean.Provide(bean.Func1(BeginTx), bean.WithScope(bean.Request)),

		bean.DefineScope(Row, bean.Request),
		bean.Input[RowID](Row),
		bean.Provide(bean.Func2(NewImporter), bean.WithScope(Row)),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	beanhttp.Middleware(c)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for id := range RowID(2) {
			if err := importRow(r.Context(), c, id); err != nil {
				http.Error(w, "the import failed", http.StatusInternalServerError)
				return
			}
		}
	})).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/import", nil))
	// Output:
	// begin /import
	// row 0 in /import
	// row 1 in /import
	// end /import
}

type Brand string

type Banner string

func NewBanner(brand Brand, r *http.Request) Banner { return Banner(string(brand) + " " + r.URL.Path) }

// A child container serves with its own beans and its parent's Module.
func Example_childContainer() {
	parent, err := bean.New(beanhttp.Module(), bean.Supply(Brand("shop")))
	if err != nil {
		log.Fatal(err)
	}
	defer parent.Close(context.Background())

	child, err := parent.Child(
		bean.Supply(Brand("outlet")), // shadows the parent's
		bean.Provide(bean.Func2(NewBanner), bean.WithScope(bean.Request)),
	)
	if err != nil {
		log.Fatal(err)
	}

	beanhttp.Middleware(child)(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println(bean.MustResolve[Banner](bean.From(r.Context())))
	})).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/sale", nil))
	fmt.Println(bean.MustResolve[Brand](parent))
	// Output:
	// outlet /sale
	// shop
}
