package browsertest_test

import (
	"bytes"
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/bean/bean/beandebug/internal/shop"
)

var screenshot = flag.String("screenshot", "", "write a picture of the page to this file")

func TestScreenshot(t *testing.T) {
	if *screenshot == "" {
		t.Skip("no -screenshot file was given")
	}
	b := open(t, started(t, shop.Parts()...), "#view=graph&bean=catalog")
	b.do(chromedp.EmulateViewport(1100, 740))
	b.expectLegibleLayout()
	captured, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	must(t, err)
	picture, err := png.Decode(bytes.NewReader(captured))
	must(t, err)

	var small bytes.Buffer
	must(t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&small, withCommonColours(picture)))
	must(t, os.WriteFile(*screenshot, small.Bytes(), 0o644))
}

// withCommonColours keeps the picture small, since every user of the module downloads it.
func withCommonColours(picture image.Image) image.Image {
	bounds, uses := picture.Bounds(), map[color.Color]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			uses[picture.At(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(uses), func(a, b color.Color) int { return uses[b] - uses[a] })
	reduced := image.NewPaletted(bounds, colours[:min(len(colours), 256)])
	draw.Draw(reduced, bounds, picture, image.Point{}, draw.Src)
	return reduced
}
