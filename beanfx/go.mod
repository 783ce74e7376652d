module github.com/bean/bean/beanfx

go 1.25.0

require (
	github.com/google/go-cmp v0.7.0
	github.com/bean/bean v0.0.0
	go.uber.org/dig v1.19.0
	go.uber.org/fx v1.24.0
)

require (
	go.uber.org/multierr v1.10.0 // indirect
	go.uber.org/zap v1.26.0 // indirect
	golang.org/x/sys v0.0.0-20220412211240-33da011f77ad // indirect
)

replace github.com/bean/bean => ../
