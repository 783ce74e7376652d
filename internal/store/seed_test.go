package store_test

import "github.com/bean/bean/internal/blackbox/fixture"

func init() { fixture.SeedProperties() }
