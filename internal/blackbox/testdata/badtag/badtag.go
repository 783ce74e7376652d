// Package badtag is kept here because go vet would refuse it.
package badtag

// Fields has a tag that lacks its quotes.
type Fields struct {
	A int `bean:name=a`
}
