package kubernetes_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
	"github.com/bean/bean/beantest"
	"github.com/bean/bean/examples/integrations/kubernetes"
)

func newAPI(c *bean.Container) *beanhttp.Server {
	events := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
		fmt.Fprint(w, "goodbye")
	})
	mux := http.NewServeMux()
	mux.Handle("/events", beanhttp.Stream(c)(events))
	mux.Handle("/forgotten", events)
	return beanhttp.NewServer(c, "127.0.0.1:0", beanhttp.Middleware(c)(mux))
}

func get(t *testing.T, s *beanhttp.Server, path string) *http.Response {
	t.Helper()
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	resp, err := client.Get("http://" + s.Addr().String() + path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { resp.Body.Close() })
	return resp
}

// A database waits in its migration and in its destroy hook until the test lets it go on.
type database struct{ reached, goOn chan struct{} }

func (db *database) pause(ctx context.Context) error {
	db.reached <- struct{}{}
	<-db.goOn
	return ctx.Err()
}

func TestPod(t *testing.T) {
	for path, test := range map[string]struct {
		body, says string
	}{
		"/events":    {"goodbye", "<nil>"},
		"/forgotten": {"", "cut off unfinished requests"},
	} {
		db, up := &database{make(chan struct{}), make(chan struct{})}, make(chan struct{})
		const grace = 6 * time.Second
		c := beantest.New(t, kubernetes.Budget(grace), bean.Provide(bean.Func1(newAPI)),
			bean.Supply(db, bean.WithInit((*database).pause), bean.WithDestroy((*database).pause)),
			bean.Listen(func(context.Context, bean.Refreshed) error { close(up); return nil }))
		probes := kubernetes.Probes(c, "127.0.0.1:0")
		checkProbes := func(when string) {
			<-db.reached
			if live, ready := get(t, probes, "/livez").StatusCode, get(t, probes, "/readyz").StatusCode; live != 200 || ready != 503 {
				t.Errorf("%s: liveness is %d and readiness %d, want 200 and 503", when, live, ready)
			}
			db.goOn <- struct{}{}
		}
		ctx, terminate := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() { ended <- kubernetes.Run(ctx, c, probes) }()

		checkProbes("during the migration")
		<-up
		stream := get(t, beantest.Resolve[*beanhttp.Server](t, c), path)
		terminate()
		checkProbes("during the destroy hooks")

		// A destroy hook whose time was used up would have failed with its context's error.
		if err := <-ended; !strings.Contains(fmt.Sprint(err), test.says) || strings.Contains(fmt.Sprint(err), "WithDestroy") {
			t.Errorf("%s: Run returned %v, want %s", path, err, test.says)
		}
		if body, err := io.ReadAll(stream.Body); string(body) != test.body || errors.Is(err, io.ErrUnexpectedEOF) != (test.body == "") {
			t.Errorf("%s: the stream ended with %q and %v, want %q", path, body, err, test.body)
		}
	}
}
