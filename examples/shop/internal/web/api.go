// Package web has the shop's HTTP handlers. Package app gives them their routes and scopes.
package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"github.com/bean/bean/examples/shop/internal/order"
)

const maxBodyBytes = 1 << 10

var errBadBody = errors.New("malformed request body")

// A Reader reads what is committed.
type Reader interface {
	Products(ctx context.Context) ([]order.Product, error)
	Product(ctx context.Context, sku string) (order.Product, error)
	Order(ctx context.Context, id string) (order.Order, error)
}

// API has the JSON endpoints.
type API struct {
	reader   Reader
	checkout *order.Checkout
	cart     func(context.Context) (*order.Cart, error)
	messages *Messages
}

// NewAPI returns an API that gets the cart of a request's visitor from cart.
func NewAPI(reader Reader, checkout *order.Checkout, cart func(context.Context) (*order.Cart, error), messages *Messages) *API {
	return &API{reader: reader, checkout: checkout, cart: cart, messages: messages}
}

// Products lists the products.
func (a *API) Products(w http.ResponseWriter, r *http.Request) {
	products, err := a.reader.Products(r.Context())
	if err != nil {
		a.messages.fail(w, r, err)
		return
	}
	reply(w, http.StatusOK, products)
}

// Cart shows the visitor's cart.
func (a *API) Cart(w http.ResponseWriter, r *http.Request) {
	cart, err := a.cart(r.Context())
	if err != nil {
		a.messages.fail(w, r, err)
		return
	}
	reply(w, http.StatusOK, cart.Items())
}

// SetQuantity sets how many of the product {sku} are in the cart, and shows the cart.
func (a *API) SetQuantity(w http.ResponseWriter, r *http.Request) {
	if err := a.setQuantity(w, r); err != nil {
		a.messages.fail(w, r, err)
		return
	}
	a.Cart(w, r)
}

func (a *API) setQuantity(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		Quantity *int `json:"quantity"`
	}
	text, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if err != nil || json.Unmarshal(text, &body) != nil || body.Quantity == nil {
		return errBadBody
	}
	product, err := a.reader.Product(r.Context(), r.PathValue("sku"))
	if err != nil {
		return err
	}
	cart, err := a.cart(r.Context())
	if err != nil {
		return err
	}
	return cart.Set(product.SKU, *body.Quantity)
}

// PlaceOrder buys what is in the cart. It answers after the commit.
func (a *API) PlaceOrder(w http.ResponseWriter, r *http.Request) {
	cart, err := a.cart(r.Context())
	if err != nil {
		a.messages.fail(w, r, err)
		return
	}
	o, err := a.checkout.Place(r.Context(), cart)
	if err != nil {
		// The transaction may still be open. A reply this short waits in net/http's
		// buffer until the scope has closed, so a slow client cannot hold the writer.
		a.messages.fail(w, r, err)
		return
	}
	w.Header().Set("Location", "/orders/"+o.ID)
	reply(w, http.StatusCreated, o)
}

// Order shows the order {id}.
func (a *API) Order(w http.ResponseWriter, r *http.Request) {
	o, err := a.reader.Order(r.Context(), r.PathValue("id"))
	if err != nil {
		a.messages.fail(w, r, err)
		return
	}
	reply(w, http.StatusOK, o)
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}
