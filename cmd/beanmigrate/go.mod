module github.com/bean/bean/cmd/beanmigrate

go 1.25.0
