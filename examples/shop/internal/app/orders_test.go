package app_test

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"maps"
	"net/http"
	"slices"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/shop/internal/order"
	"github.com/bean/bean/examples/shop/internal/store"
	"github.com/bean/bean/examples/shop/internal/web"
)

type failure struct{ Code, Message string }

func TestPlacingAnOrder(t *testing.T) {
	c := start(t)
	v := visit(t, c, "public")
	v.put("teapot", 1)
	v.put("teapot", 0)
	v.put("tea", 2)
	equal(t, map[string]int{"tea": 2}, get[map[string]int](v, "/cart"))
	equal(t, map[string]int{}, get[map[string]int](visit(t, c, "public"), "/cart"))

	o := v.buy("mug", 1)
	equal(t, order.Order{
		ID: o.ID, Status: order.Placed, PlacedAt: o.PlacedAt, TotalCents: 2100,
		Lines: []order.Line{{SKU: "mug", Quantity: 1, UnitCents: 1200}, {SKU: "tea", Quantity: 2, UnitCents: 450}},
	}, o)
	equal(t, o, get[order.Order](v, "/orders/"+o.ID))
	equal(t, map[string]int{}, get[map[string]int](v, "/cart"))
	equal(t, 499, v.stock("mug"))
}

type flatPrice int64

func (p flatPrice) Total([]order.Line) int64 { return int64(p) }

func TestTheDiscountDecoratesAnyPricer(t *testing.T) {
	for price, want := range map[flatPrice]int64{4999: 4999, 5000: 4500, 5009: 4509} {
		c := start(t, bean.Override(bean.Supply[order.Pricer](price)))
		equal(t, want, visit(t, c, "public").buy("tea", 1).TotalCents)
	}
}

func TestAFailedOrderIsRolledBack(t *testing.T) {
	events := make(chan order.Changed, 2)
	v := visit(t, start(t, bean.Listen(func(_ context.Context, change order.Changed) error {
		events <- change
		return nil
	})), "public")
	v.put("mug", 1) // is reserved before the teapots run out
	v.put("teapot", 4)
	equal(t, http.StatusConflict, v.do("POST", "/orders", "", nil))
	equal(t, 0, len(events))

	v.buy("teapot", 3) // needs the writer back, and the cart as it was
	equal(t, 499, v.stock("mug"))
}

func TestTheEndOfARequestRollsBack(t *testing.T) {
	c := start(t)
	request, err := c.Open(t.Context(), bean.Request, bean.Value(new(http.Request)))
	must(t, err)
	tx := beantest.Resolve[order.Tx](t, request)
	_, err = tx.Reserve(t.Context(), "teapot", 3)
	must(t, err)
	must(t, request.Close(t.Context()))

	if err := tx.Commit(); !errors.Is(err, sql.ErrTxDone) {
		t.Fatalf("a commit after the request gave %v, want sql.ErrTxDone", err)
	}
	visit(t, c, "public").buy("teapot", 3)
}

func TestTheEventComesAfterTheCommit(t *testing.T) {
	seen := make(chan error, 1)
	var c *bean.Container
	c = beantest.New(t, shop(t, testConfig(t)), bean.Listen(func(ctx context.Context, change order.Changed) error {
		_, err := bean.MustResolve[*store.DB](c).Order(ctx, change.ID)
		seen <- err
		return errors.New("this must not fail the order")
	}))
	must(t, c.Refresh(t.Context()))
	visit(t, c, "public").buy("tea", 1)
	must(t, <-seen)
}

type uncommittable struct{ *store.Tx }

func (uncommittable) Commit() error { return errors.New("the disk is full") }

func TestAFailedCommitIsNotAcknowledged(t *testing.T) {
	v := visit(t, start(t,
		bean.Wrap(func(tx order.Tx) order.Tx { return uncommittable{tx.(*store.Tx)} }),
		bean.Listen(func(_ context.Context, change order.Changed) error {
			t.Errorf("published %v", change)
			return nil
		})), "public")
	v.put("mug", 1)
	var got failure
	equal(t, http.StatusInternalServerError, v.do("POST", "/orders", "", &got))
	equal(t, failure{"internal", "Something went wrong on our side."}, got)
	equal(t, map[string]int{"mug": 1}, get[map[string]int](v, "/cart"))
}

// placeAtOnce has each visitor place an order, and counts the replies by status.
func placeAtOnce(visitors []*visitor) map[int]int {
	var wg sync.WaitGroup
	var mu sync.Mutex
	statuses := map[int]int{}
	for _, v := range visitors {
		wg.Go(func() {
			status := v.do("POST", "/orders", "", nil)
			mu.Lock()
			defer mu.Unlock()
			statuses[status]++
		})
	}
	wg.Wait()
	return statuses
}

func TestNothingIsSoldTwice(t *testing.T) {
	c := start(t)
	var crowd []*visitor
	for range 20 {
		v := visit(t, c, "public")
		v.put("teapot", 1)
		crowd = append(crowd, v)
	}
	equal(t, map[int]int{http.StatusCreated: 3, http.StatusConflict: 17}, placeAtOnce(crowd))
	equal(t, 0, crowd[0].stock("teapot"))

	clicker := visit(t, c, "public")
	clicker.put("mug", 1)
	equal(t, map[int]int{http.StatusCreated: 1, http.StatusConflict: 4}, placeAtOnce(slices.Repeat([]*visitor{clicker}, 5)))
}

func TestABusyWriterHoldsUpOnlyOrders(t *testing.T) {
	cfg := testConfig(t)
	cfg.Server.RequestTimeout = 2 * time.Second
	c := beantest.Start(t, shop(t, cfg))
	tx, err := beantest.Resolve[*store.DB](t, c).Begin(t.Context())
	must(t, err)

	v := visit(t, c, "public")
	v.put("mug", 1)
	var got failure
	equal(t, http.StatusServiceUnavailable, v.do("POST", "/orders", "", &got))
	equal(t, "busy", got.Code)
	equal(t, map[string]int{"mug": 1}, get[map[string]int](v, "/cart"))
	must(t, tx.Rollback())
}

func TestMistakesAreExplainedInTheClientsLanguage(t *testing.T) {
	c := start(t)
	visit(t, c, "public").buy("teapot", 1)
	v := visit(t, c, "public")
	check := func(language, method, path, body string, status int, code, message string) {
		t.Helper()
		v.header.Set("Accept-Language", language)
		var got failure
		equal(t, status, v.do(method, path, body, &got))
		equal(t, failure{code, message}, got)
	}
	check("", "POST", "/orders", "", 409, "empty_cart", "Your cart is empty.")
	check("de-AT, en;q=0.5", "POST", "/orders", "", 409, "empty_cart", "Ihr Warenkorb ist leer.")
	check("fr", "GET", "/orders/1", "", 404, "no_order", "There is no such order.")
	check("de", "GET", "/orders/1/live", "", 404, "no_order", "Diese Bestellung gibt es nicht.")
	check(";;", "PUT", "/cart/cake", `{"quantity": 1}`, 404, "no_product", "There is no such product.")
	check("en", "PUT", "/cart/tea", `{"quantity": -1}`, 400, "bad_quantity", "The quantity must be from 0 to 100.")
	check("de", "PUT", "/cart/tea", `{"quantity": 101}`, 400, "bad_quantity", "Die Menge muss zwischen 0 und 100 liegen.")
	for _, body := range []string{``, `{"quantty": 1}`, `{"quantity": 1.5}`, `{"quantity": 1} 2`} {
		check("en", "PUT", "/cart/tea", body, 400, "bad_body", `Send JSON such as {"quantity": 2}.`)
	}

	v.put("teapot", 3)
	check("en", "POST", "/orders", "", 409, "out_of_stock", "Teapot: only 2 are left.")
	visit(t, c, "public").buy("teapot", 1)
	check("de", "POST", "/orders", "", 409, "out_of_stock", "Teapot: Es ist nur noch ein Stück da.")
	visit(t, c, "public").buy("teapot", 1)
	check("en", "POST", "/orders", "", 409, "sold_out", "Teapot: sold out.")
}

func TestMessagesComeFromAnyFS(t *testing.T) {
	files := fstest.MapFS{
		"locales/en.yaml": {Data: []byte("empty_cart: Empty.\nno_order: Unknown.")},
		"locales/fr.yaml": {Data: []byte("empty_cart: Vide.")},
	}
	v := visit(t, start(t, bean.Override(bean.Supply[fs.FS](files))), "public")
	v.header.Set("Accept-Language", "fr")
	var got failure
	v.do("POST", "/orders", "", &got)
	equal(t, "Vide.", got.Message)
	v.do("GET", "/orders/1", "", &got)
	equal(t, "Unknown.", got.Message)
}

func TestEveryMessageIsTranslated(t *testing.T) {
	ids := func(path string) []string {
		text, err := fs.ReadFile(web.Locales(), path)
		must(t, err)
		var messages map[string]any
		must(t, yaml.Unmarshal(text, &messages))
		return slices.Sorted(maps.Keys(messages))
	}
	equal(t, ids("locales/en.yaml"), ids("locales/de.yaml"))
}

func TestAnotherSiteCannotOrder(t *testing.T) {
	v := visit(t, start(t), "public")
	v.put("tea", 1)
	v.header.Set("Sec-Fetch-Site", "cross-site")
	equal(t, http.StatusForbidden, v.do("POST", "/orders", "", nil))
}
