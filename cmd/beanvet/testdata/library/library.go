// Package library is of another module, whose lines the user cannot mend.
package library

import "github.com/bean/bean"

type Key struct{}

var Variable = bean.Invoke(func(*Key) {})

func Function() bean.Part { return bean.Invoke(func(Key) {}) }
