module github.com/bean/bean/cmd/beanvet

go 1.25.0
