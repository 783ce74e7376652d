module example.com/library

go 1.25

require github.com/bean/bean v0.0.0
