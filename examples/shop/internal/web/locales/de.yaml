bad_body: 'Senden Sie JSON wie {"quantity": 2}.'
bad_quantity: Die Menge muss zwischen 0 und {{.Max}} liegen.
busy: Der Shop ist ausgelastet. Bitte versuchen Sie es noch einmal.
empty_cart: Ihr Warenkorb ist leer.
internal: Bei uns ist etwas schiefgegangen.
no_order: Diese Bestellung gibt es nicht.
no_product: Diesen Artikel gibt es nicht.
out_of_stock:
  one: "{{.Name}}: Es ist nur noch ein Stück da."
  other: "{{.Name}}: Es sind nur noch {{.Count}} Stück da."
sold_out: "{{.Name}}: ausverkauft."
