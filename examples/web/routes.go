package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

var catalogue = []string{"tea", "coffee", "cocoa"}

// NewRoutes returns the whole site.
func NewRoutes(c *bean.Container, sessions *beanhttp.Sessions, shop *Shop) http.Handler {
	pages := http.NewServeMux()
	pages.Handle("GET /cart", page(shop.showCart))
	pages.Handle("POST /cart", page(shop.addToCart))
	pages.Handle("POST /logout", page(logOut))

	// The probes stay outside the sessions, or each would begin one.
	mux := http.NewServeMux()
	mux.Handle("GET /livez", beanhttp.Liveness(c))
	mux.Handle("GET /readyz", beanhttp.Readiness(c))
	mux.Handle("/", sessions.Middleware(beanhttp.Middleware(c)(pages)))
	return http.NewCrossOriginProtection().Handler(mux)
}

func (s *Shop) showCart(w http.ResponseWriter, r *http.Request) error {
	items, err := s.Items(r.Context())
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "cart:", items)
	return nil
}

func (s *Shop) addToCart(w http.ResponseWriter, r *http.Request) error {
	i := slices.Index(catalogue, r.FormValue("item"))
	if i < 0 {
		http.Error(w, fmt.Sprint("item must be one of ", catalogue), http.StatusBadRequest)
		return nil
	}
	if err := s.Add(r.Context(), catalogue[i]); err != nil {
		return err
	}
	return s.showCart(w, r)
}

func logOut(w http.ResponseWriter, r *http.Request) error {
	if err := beanhttp.EndSession(r.Context()); err != nil {
		return err
	}
	fmt.Fprintln(w, "goodbye")
	return nil
}

// A page is a handler that can fail.
type page func(http.ResponseWriter, *http.Request) error

func (p page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch err := p(w, r); {
	case errors.Is(err, errCartFull):
		http.Error(w, err.Error(), http.StatusConflict)
	case err != nil:
		slog.ErrorContext(r.Context(), "the page failed", "url", r.URL, "error", err)
		http.Error(w, "something went wrong", http.StatusInternalServerError)
	}
}
