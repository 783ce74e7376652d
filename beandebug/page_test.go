package beandebug_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/bean/bean/beandebug"
	"github.com/bean/bean/beandebug/internal/shop"
)

// page is the data in the page. What a browser makes of it is tested in the module browsertest.
type page struct {
	State, StartErr, ExitCause string
	Beans                      []struct{ Name, Description string }
	Timeline                   struct {
		Bars []struct {
			Box            int
			Shared         []int
			Stage, Error   string
			At, Took, Own  time.Duration
			Running, Later bool
		}
		Pauses           []struct{ At, Took time.Duration }
		Path             []int
		Length, PathTime time.Duration
	}
}

func parsePage(t *testing.T, html string) (p page) {
	t.Helper()
	_, data, _ := strings.Cut(html, `<script id="data" type="application/json">`)
	data, _, _ = strings.Cut(data, "<") // so that no text can end the element
	must(t, json.Unmarshal([]byte(data), &p))
	return p
}

func TestPageKeepsText(t *testing.T) {
	texts := shop.AwkwardTexts()
	p := parsePage(t, text(t, beandebug.Of(container(t, shop.Awkward(texts...)...)).WriteHTML))
	for i, want := range texts {
		if got := p.Beans[i]; got.Name != want || got.Description != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestPageHoldsNoAddress(t *testing.T) {
	html := text(t, beandebug.Of(container(t)).WriteHTML)
	for _, unwanted := range []string{"://", "src=", "@import", "{{"} {
		if strings.Contains(html, unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}
