module github.com/bean/bean/beanfx

go 1.25.0
