package beandebug_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/beandebug"
)

func ask(h http.Handler, method, target string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, nil))
	return w
}

func TestHandlerServesEachFormAtAnyPath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := container(t, withLookups()...)
		h := beandebug.Handler(c)
		lookUp(t, c, "pool")
		g := beandebug.Of(c)
		for query, want := range map[string][]string{
			"":                          {"text/html; charset=utf-8", text(t, g.WriteHTML)},
			"?format=dot":               {"text/plain; charset=utf-8", text(t, g.WriteDOT)},
			"?format=mermaid":           {"text/plain; charset=utf-8", text(t, g.WriteMermaid)},
			"?format=json&lookups=0":    {"application/json", text(t, g.WriteJSON)},
			"?format=json&lookups=true": {"application/json", text(t, g.WithLookups().WriteJSON)},
		} {
			for _, path := range []string{"/", "/debug/beans", "/a/b/c/"} {
				w := ask(h, http.MethodGet, path+query)
				if diff := cmp.Diff(want, []string{w.Header().Get("Content-Type"), w.Body.String()}); diff != "" {
					t.Errorf("%s%s: %s", path, query, diff)
				}
				if got := w.Header().Get("Cache-Control"); got != "no-store" {
					t.Errorf("%s%s: Cache-Control is %q", path, query, got)
				}
			}
		}
	})
}

func TestHandlerRefuses(t *testing.T) {
	h := beandebug.Handler(container(t))
	for _, test := range []struct {
		handler        http.Handler
		method, target string
		code           int
		body           string
	}{
		{h, http.MethodPost, "/", http.StatusMethodNotAllowed, "only GET and HEAD"},
		{h, http.MethodGet, "/?format=png", http.StatusBadRequest, `"png" is none of html, dot, mermaid and json`},
		{h, http.MethodGet, "/?lookups=maybe", http.StatusBadRequest, `"maybe", not true or false`},
		{beandebug.Handler(nil), http.MethodGet, "/", http.StatusInternalServerError, "the container is nil"},
	} {
		if w := ask(test.handler, test.method, test.target); w.Code != test.code || !strings.Contains(w.Body.String(), test.body) {
			t.Errorf("%s %s: got %d %q, want %d %q", test.method, test.target, w.Code, w.Body, test.code, test.body)
		}
	}
}

func TestHeadHasNoBody(t *testing.T) {
	if w := ask(beandebug.Handler(container(t)), http.MethodHead, "/"); w.Code != http.StatusOK || w.Body.Len() > 0 {
		t.Errorf("got %d and %d bytes", w.Code, w.Body.Len())
	}
}

func TestNothingIsRegistered(t *testing.T) {
	beandebug.Handler(container(t))
	for _, path := range []string{"/", "/debug/beans", "/debug/bean/"} {
		if w := ask(http.DefaultServeMux, http.MethodGet, path); w.Code != http.StatusNotFound {
			t.Errorf("the default mux answers %s with %d", path, w.Code)
		}
	}
}

func TestHandlerFollowsTheContainer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := container(t, withLookups()...)
		h := beandebug.Handler(c)
		state := func() string { return parsePage(t, ask(h, http.MethodGet, "/").Body.String()).State }
		states := []string{state()}
		var wg sync.WaitGroup
		wg.Go(func() {
			if err := c.Refresh(t.Context()); err != nil {
				t.Error(err)
			}
		})
		for range 6 {
			time.Sleep(30 * time.Millisecond) // at times when a step ends, too
			if got := state(); got != "starting" {
				t.Errorf("during Refresh the state is %s", got)
			}
		}
		wg.Wait()
		states = append(states, state())
		must(t, c.Close(t.Context()))
		if diff := cmp.Diff([]string{"new", "running", "closed"}, append(states, state())); diff != "" {
			t.Error(diff)
		}
	})
}
