// Package fx stands in for go.uber.org/fx, whose types the container knows by their names.
package fx

import "github.com/bean/bean/internal/blackbox/testdata/dig"

type (
	In        = dig.In
	Out       = dig.Out
	Lifecycle interface{ Append(hook any) }
)
