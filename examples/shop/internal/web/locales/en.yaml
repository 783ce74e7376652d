bad_body: 'Send JSON such as {"quantity": 2}.'
bad_quantity: The quantity must be from 0 to {{.Max}}.
busy: The shop is busy. Please try again.
empty_cart: Your cart is empty.
internal: Something went wrong on our side.
no_order: There is no such order.
no_product: There is no such product.
out_of_stock:
  one: "{{.Name}}: only one is left."
  other: "{{.Name}}: only {{.Count}} are left."
sold_out: "{{.Name}}: sold out."
