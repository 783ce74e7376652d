// Package shop sells things. Only its generated file imports bean.
package shop

import "context"

// A Ledger records sales.
type Ledger interface {
	Record(cents int)
}

// A Till rings up the cart of the current request.
type Till struct {
	cart     Cart
	discount Discount
	ledger   Ledger
}

// NewTill gets the discount that is named like its parameter.
//
//bean:component
//bean:param ledger optional
func NewTill(cart Cart, seasonal Discount, ledger Ledger) *Till {
	return &Till{cart, seasonal, ledger}
}

// Sell adds items to the cart and returns what is to pay.
func (t *Till) Sell(ctx context.Context, prices ...int) (int, error) {
	for _, cents := range prices {
		if err := t.cart.Add(ctx, cents); err != nil {
			return 0, err
		}
	}
	total, err := t.cart.Total(ctx)
	if err != nil {
		return 0, err
	}
	total = t.discount.Apply(total)
	if t.ledger != nil {
		t.ledger.Record(total)
	}
	return total, nil
}
