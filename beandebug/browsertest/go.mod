module github.com/bean/bean/beandebug/browsertest

go 1.25.0

require (
	github.com/chromedp/cdproto v0.157.8
	github.com/chromedp/chromedp v0.20.1
	github.com/google/go-cmp v0.7.0
	github.com/bean/bean v0.0.0
)

require github.com/go-json-experiment/json v0.0.0-20260213210345-44df1a37e875 // indirect

replace github.com/bean/bean => ../..
