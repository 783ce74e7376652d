// Package dig stands in for go.uber.org/dig, whose types the container knows by their names.
package dig

type (
	In  struct{}
	Out struct{}
)
