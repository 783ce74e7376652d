package web

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/language"

	"github.com/bean/bean/examples/shop/internal/order"
)

//go:embed locales
var locales embed.FS

// Locales returns the messages that come with the shop.
func Locales() fs.FS { return locales }

// Messages tells clients what went wrong, in their language.
type Messages struct {
	bundle *i18n.Bundle
	log    *slog.Logger
}

// NewMessages reads a file for each language, such as locales/de.yaml. English is the fallback.
func NewMessages(files fs.FS, log *slog.Logger) (*Messages, error) {
	entries, err := fs.ReadDir(files, "locales")
	if err != nil {
		return nil, err
	}
	bundle := i18n.NewBundle(language.English)
	bundle.RegisterUnmarshalFunc("yaml", yaml.Unmarshal)
	for _, entry := range entries {
		path := "locales/" + entry.Name()
		if _, err := bundle.LoadMessageFileFS(files, path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return &Messages{bundle, log}, nil
}

// fail answers with the status and the message for err.
func (m *Messages) fail(w http.ResponseWriter, r *http.Request, err error) {
	status, message := explain(r, err)
	if status == http.StatusInternalServerError {
		m.log.ErrorContext(r.Context(), "request failed", "route", r.Pattern, "err", err)
	}
	text, lang, err := i18n.NewLocalizer(m.bundle, r.Header.Get("Accept-Language")).LocalizeWithTag(&message)
	if err != nil {
		m.log.WarnContext(r.Context(), "a translation is missing or wrong", "err", err)
	}
	w.Header().Add("Vary", "Accept-Language")
	w.Header().Set("Content-Language", lang.String())
	reply(w, status, map[string]string{"code": message.MessageID, "message": text})
}

func explain(r *http.Request, err error) (status int, message i18n.LocalizeConfig) {
	var short *order.StockError
	switch {
	case errors.Is(err, errBadBody):
		status, message.MessageID = http.StatusBadRequest, "bad_body"
	case errors.Is(err, order.ErrQuantity):
		status, message.MessageID = http.StatusBadRequest, "bad_quantity"
		message.TemplateData = map[string]any{"Max": order.MaxQuantity}
	case errors.Is(err, order.ErrNoProduct):
		status, message.MessageID = http.StatusNotFound, "no_product"
	case errors.Is(err, order.ErrNoOrder):
		status, message.MessageID = http.StatusNotFound, "no_order"
	case errors.Is(err, order.ErrEmptyCart):
		status, message.MessageID = http.StatusConflict, "empty_cart"
	case errors.As(err, &short):
		status, message.MessageID = http.StatusConflict, "sold_out"
		message.TemplateData = map[string]any{"Name": short.Product.Name, "Count": short.Product.Stock}
		if short.Product.Stock > 0 {
			message.MessageID, message.PluralCount = "out_of_stock", short.Product.Stock
		}
	case r.Context().Err() != nil:
		status, message.MessageID = http.StatusServiceUnavailable, "busy"
	default:
		status, message.MessageID = http.StatusInternalServerError, "internal"
	}
	return status, message
}
