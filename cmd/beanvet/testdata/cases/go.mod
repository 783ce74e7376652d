module example.com/cases

go 1.25

require (
	example.com/library v0.0.0
	github.com/bean/bean v0.0.0
)

replace (
	example.com/library => ../library
	github.com/bean/bean => ../../../..
)
