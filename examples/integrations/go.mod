module github.com/bean/bean/examples/integrations

go 1.25.0
