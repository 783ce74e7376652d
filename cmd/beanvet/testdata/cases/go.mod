module example.com/cases

go 1.25

require github.com/bean/bean v0.0.0

replace github.com/bean/bean => ../../../..
