package order

// A Pricer says what an order costs, in cents.
type Pricer interface {
	Total(lines []Line) int64
}

// ListPrices charges each line in full.
type ListPrices struct{}

// Total adds the lines up.
func (ListPrices) Total(lines []Line) (cents int64) {
	for _, line := range lines {
		cents += int64(line.Quantity) * line.UnitCents
	}
	return cents
}

// A Discount takes Percent off a total of FromCents or more, rounded down to a cent.
type Discount struct {
	Percent   int64
	FromCents int64
}

// Apply returns a Pricer that gives the discount on what next charges.
func (d Discount) Apply(next Pricer) Pricer { return discounted{d, next} }

type discounted struct {
	Discount
	next Pricer
}

func (d discounted) Total(lines []Line) int64 {
	cents := d.next.Total(lines)
	if cents < d.FromCents {
		return cents
	}
	return cents - cents*d.Percent/100
}
