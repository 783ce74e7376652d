package app_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/shop/internal/app"
	"github.com/bean/bean/examples/shop/internal/config"
	"github.com/bean/bean/examples/shop/internal/order"
)

// testConfig has free ports, a new database, and a delay for which no test waits.
func testConfig(t *testing.T) config.Config {
	cfg := config.Default()
	cfg.Server.Addr, cfg.Admin.Addr = "127.0.0.1:0", "127.0.0.1:0"
	cfg.Server.RequestTimeout, cfg.Shipping.Delay = time.Minute, time.Hour
	cfg.Database.Path = filepath.Join(t.TempDir(), "shop #1 100%.db") // none of it is part of a URL
	return cfg
}

func shop(t *testing.T, cfg config.Config) bean.Part {
	return app.Module(cfg, slog.New(slog.NewTextHandler(t.Output(), nil)))
}

func start(t *testing.T, parts ...bean.Part) *bean.Container {
	t.Helper()
	return beantest.Start(t, shop(t, testConfig(t)), bean.Parts(parts...))
}

// A visitor is a client with cookies of its own.
type visitor struct {
	t      *testing.T
	url    string
	client *http.Client
	header http.Header
}

func visit(t *testing.T, c *bean.Container, server string) *visitor {
	addr := beantest.Resolve[*beanhttp.Server](t, c, bean.Named(server)).Addr()
	jar, _ := cookiejar.New(nil)
	return &visitor{t, "http://" + addr.String(), &http.Client{Jar: jar}, http.Header{}}
}

// do returns the status, and decodes the reply into out unless that is nil.
func (v *visitor) do(method, path, body string, out any) (status int) {
	v.t.Helper()
	r, _ := http.NewRequest(method, v.url+path, strings.NewReader(body))
	r.Header = v.header.Clone()
	response, err := v.client.Do(r)
	if err != nil {
		v.t.Error(err)
		return 0
	}
	defer response.Body.Close()
	if out != nil {
		if err := json.NewDecoder(response.Body).Decode(out); err != nil {
			v.t.Errorf("%s %s: %v", method, path, err)
		}
	}
	return response.StatusCode
}

func (v *visitor) put(sku string, quantity int) {
	v.t.Helper()
	equal(v.t, http.StatusOK, v.do("PUT", "/cart/"+sku, fmt.Sprintf(`{"quantity": %d}`, quantity), nil))
}

func (v *visitor) buy(sku string, quantity int) (o order.Order) {
	v.t.Helper()
	v.put(sku, quantity)
	equal(v.t, http.StatusCreated, v.do("POST", "/orders", "", &o))
	return o
}

func (v *visitor) stock(sku string) int {
	v.t.Helper()
	for _, p := range get[[]order.Product](v, "/products") {
		if p.SKU == sku {
			return p.Stock
		}
	}
	return -1
}

func get[T any](v *visitor, path string) (reply T) {
	v.t.Helper()
	equal(v.t, http.StatusOK, v.do("GET", path, "", &reply))
	return reply
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
