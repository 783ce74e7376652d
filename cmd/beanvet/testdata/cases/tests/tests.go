// Package tests has tests that provoke mistakes, and tests that make them.
package tests

import "github.com/bean/bean"

func need[T any](T) (*struct{}, error) { return nil, nil }

func Build(parts ...bean.Part) (*bean.Container, error) { return bean.New(parts...) }
