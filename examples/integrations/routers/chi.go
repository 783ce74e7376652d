package routers

import (
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Chi returns the shop's routes.
func Chi(c *bean.Container, shop *Shop) *chi.Mux {
	router := chi.NewRouter()
	router.Use(middleware.Recoverer, middleware.RequestID, middleware.RequestSize(maxBody))
	scoped := router.With(beanhttp.Middleware(c)) // it runs after routing, and after all that Use adds
	scoped.Post("/orders/{id}", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		receipt, err := shop.Place(r.Context())
		if err != nil {
			w.WriteHeader(http.StatusBadRequest)
			receipt = shop.Apology(r.Context())
		}
		fmt.Fprint(w, receipt)
	})
	return router
}
