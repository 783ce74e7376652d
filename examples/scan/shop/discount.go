package shop

// A Discount lowers a price.
type Discount interface {
	Apply(cents int) int
}

type percentOff int

func (p percentOff) Apply(cents int) int { return cents * (100 - int(p)) / 100 }

//bean:component name=seasonal
func newSeasonal() Discount { return percentOff(10) }

//bean:component name=staff
func newStaff() Discount { return percentOff(30) }
