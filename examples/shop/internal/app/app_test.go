package app_test

import (
	"context"
	"database/sql"
	"errors"
	"go/build"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/shop/internal/config"
	"github.com/bean/bean/examples/shop/internal/order"
)

func TestEveryProfileIsWired(t *testing.T) {
	files, err := filepath.Glob("../../shop.*.yaml")
	if len(files) == 0 {
		t.Fatalf("found no profiles (%v)", err)
	}
	profiles := []string{""}
	for _, file := range files {
		profiles = append(profiles, strings.Split(filepath.Base(file), ".")[1])
	}
	for _, profile := range profiles {
		t.Run(profile, func(t *testing.T) {
			cfg, err := config.Load("../../shop.yaml", profile, nil)
			must(t, err)
			noSteps := bean.Observe(func(_ context.Context, step bean.Step) (context.Context, func(error)) {
				t.Errorf("checking ran the %s step of %s", step.Kind, step.Bean)
				return nil, nil
			})
			beantest.New(t, shop(t, cfg), bean.ActiveProfiles(profile), noSteps)
		})
	}
}

func TestProductionHasNoSamples(t *testing.T) {
	v := visit(t, start(t, bean.ActiveProfiles("prod")), "public")
	equal(t, []order.Product{}, get[[]order.Product](v, "/products"))
}

func TestOnlyTheWiringImportsBean(t *testing.T) {
	dirs, err := os.ReadDir("..")
	must(t, err)
	importers := map[string]bool{}
	for _, dir := range dirs {
		pkg, err := build.ImportDir(filepath.Join("..", dir.Name()), 0)
		must(t, err)
		for _, path := range pkg.Imports {
			if strings.Contains(path, "/bean") && !strings.Contains(path, "/shop/") {
				importers[pkg.Name] = true
			}
		}
	}
	equal(t, []string{"app"}, slices.Sorted(maps.Keys(importers)))
}

func TestTheDebugPageIsOnTheAdminServerAlone(t *testing.T) {
	c := start(t)
	equal(t, http.StatusOK, visit(t, c, "admin").do("GET", "/debug/beans", "", nil))
	equal(t, http.StatusNotFound, visit(t, c, "public").do("GET", "/debug/beans", "", nil))
}

func TestReadinessFollowsTheDatabase(t *testing.T) {
	cfg := testConfig(t)
	cfg.Database.Path = filepath.Join(t.TempDir(), "shop.db")
	v := visit(t, beantest.Start(t, shop(t, cfg)), "public")
	equal(t, http.StatusOK, v.do("GET", "/readyz", "", nil))

	db, err := sql.Open("sqlite", cfg.Database.Path+"?_busy_timeout=60000")
	must(t, err)
	defer db.Close()
	_, err = db.Exec(`DROP TABLE products`)
	must(t, err)
	equal(t, http.StatusServiceUnavailable, v.do("GET", "/readyz", "", nil))
	equal(t, http.StatusOK, v.do("GET", "/livez", "", nil))
}

type brokenBacklog struct {
	order.Backlog
	err error
}

func (b brokenBacklog) Oldest(context.Context) (order.Order, error) { return order.Order{}, b.err }

func TestAFailingShipperEndsTheShop(t *testing.T) {
	broken := errors.New("the disk has gone")
	c := beantest.New(t, shop(t, testConfig(t)),
		bean.Wrap(func(b order.Backlog) order.Backlog { return brokenBacklog{b, broken} }))
	if err := c.Run(t.Context()); !errors.Is(err, broken) {
		t.Errorf("Run returned %v, want the shipper's error", err)
	}
}

func TestTheOrderOfShutdown(t *testing.T) {
	var steps []string
	c := start(t, bean.Observe(func(_ context.Context, step bean.Step) (context.Context, func(error)) {
		return nil, func(error) {
			if step.Kind == bean.StepStop || step.Kind == bean.StepRun || step.Kind == bean.StepDestroy {
				steps = append(steps, step.Bean)
			}
		}
	}))
	must(t, c.Close(t.Context()))
	equal(t, []string{"public", "webSockets", "sessions", "shipper", "admin", "db"}, steps)
}
