package main

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
)

func TestShop(t *testing.T) {
	var logged bytes.Buffer
	c := beantest.Start(t, app("127.0.0.1:0", slog.New(slog.NewJSONHandler(&logged, nil))))
	site := "http://" + beantest.Resolve[*beanhttp.Server](t, c).Addr().String()
	visitor := func() *http.Client {
		jar, _ := cookiejar.New(nil)
		return &http.Client{Jar: jar}
	}
	first, second := visitor(), visitor()

	for _, step := range []struct {
		who           *http.Client
		request, want string
	}{
		{first, "GET /readyz", "ok"},
		{first, "POST /cart?item=tea", "cart: [tea]"},
		{second, "POST /cart?item=cocoa", "cart: [cocoa]"},
		{first, "POST /cart?item=coffee", "cart: [tea coffee]"},
		{first, "POST /cart?item=gold", "item must be one of [tea coffee cocoa]"},
		{first, "POST /logout", "goodbye"},
		{first, "GET /cart", "cart: []"},
		{second, "GET /cart", "cart: [cocoa]"},
	} {
		method, path, _ := strings.Cut(step.request, " ")
		r, err := http.NewRequestWithContext(t.Context(), method, site+path, nil)
		if err != nil {
			t.Fatal(err)
		}
		resp, err := step.who.Do(r)
		if err != nil {
			t.Fatal(err)
		}
		body, err := io.ReadAll(resp.Body)
		resp.Body.Close()
		if got := strings.TrimSpace(string(body)); err != nil || got != step.want {
			t.Errorf("%s: got %q, %v; want %q", step.request, got, err, step.want)
		}
	}
	if err := c.Close(t.Context()); err != nil {
		t.Fatal(err)
	}

	var urls []string
	ids := map[string]bool{}
	for text := range bytes.Lines(logged.Bytes()) {
		var line struct{ Msg, Request, URL string }
		if err := json.Unmarshal(text, &line); err != nil {
			t.Fatal(err)
		}
		if line.Msg == "adding" {
			urls, ids[line.Request] = append(urls, line.URL), true
		}
	}
	if diff := cmp.Diff([]string{"/cart?item=tea", "/cart?item=cocoa", "/cart?item=coffee"}, urls); diff != "" {
		t.Errorf("URLs in the log (-want +got):\n%s", diff)
	}
	if len(ids) != 3 {
		t.Errorf("the log has the request ids %v, want three different ones", ids)
	}
}
