//go:build unix

package main

import (
	"bufio"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// TestMain lets the tests run this binary as the shop, in a process of its own.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_AS_SHOP") != "" {
		main()
		return
	}
	m.Run()
}

// command returns the shop, on free ports and in the folder dir.
func command(t *testing.T, dir string, environ ...string) *exec.Cmd {
	self, err := os.Executable()
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, self)
	cmd.Dir = dir
	cmd.Env = append([]string{
		"RUN_AS_SHOP=1", "SHOP_SERVER_ADDR=127.0.0.1:0", "SHOP_ADMIN_ADDR=127.0.0.1:0", "SHOP_LOG_FORMAT=json",
	}, environ...)
	return cmd
}

func TestSIGTERMUnderLoadLosesNoOrder(t *testing.T) {
	const customers, ordersBeforeSignal = 16, 200
	dir := t.TempDir()
	cmd := command(t, dir, "SHOP_SHIPPING_DELAY=0s", "SHOP_SERVER_REQUEST_TIMEOUT=2m")
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())

	var wg sync.WaitGroup
	var mu sync.Mutex
	var acknowledged, dispatched []string
	acknowledge := func(id string) {
		mu.Lock()
		defer mu.Unlock()
		if acknowledged = append(acknowledged, id); len(acknowledged) == ordersBeforeSignal {
			_ = cmd.Process.Signal(syscall.SIGTERM) // if it has gone, Wait says why
		}
	}
	for log := bufio.NewScanner(stderr); log.Scan(); {
		var entry struct{ Level, Msg, Server, Addr, Order string }
		switch err := json.Unmarshal(log.Bytes(), &entry); {
		case err != nil || entry.Level != "INFO":
			t.Errorf("the shop logged %s", log.Text())
		case entry.Msg == "packing slip":
			dispatched = append(dispatched, entry.Order)
		case entry.Server == "public":
			for range customers {
				wg.Go(func() { keepBuying(t, "http://"+entry.Addr, acknowledge) })
			}
		}
	}
	wg.Wait()
	if err := cmd.Wait(); err != nil || len(acknowledged) < ordersBeforeSignal {
		t.Fatalf("after %d orders the shop ended with %v, want exit code 0", len(acknowledged), err)
	}
	// SQLite removes its -wal and -shm files when the last connection closes.
	same(t, "files", []string{"shop.db"}, filesIn(t, dir))

	db, err := sql.Open("sqlite", filepath.Join(dir, "shop.db"))
	must(t, err)
	defer db.Close()
	same(t, "orders", acknowledged, column(t, db, `SELECT id FROM orders`))
	same(t, "shipped orders", dispatched, column(t, db, `SELECT id FROM orders WHERE status = 'shipped'`))
	same(t, "tea sold", []string{fmt.Sprint(len(acknowledged))}, column(t, db, `SELECT 1000000 - stock FROM products WHERE sku = 'tea'`))
}

// keepBuying places orders until the shop takes no more requests.
func keepBuying(t *testing.T, url string, acknowledge func(id string)) {
	jar, _ := cookiejar.New(nil)
	client := &http.Client{Jar: jar}
	do := func(method, path, body string, want int) (location string, ok bool) {
		r, _ := http.NewRequest(method, url+path, strings.NewReader(body))
		response, err := client.Do(r)
		if err != nil {
			return "", false
		}
		defer response.Body.Close()
		if text, _ := io.ReadAll(response.Body); response.StatusCode != want {
			t.Errorf("%s %s: %s: %s", method, path, response.Status, text)
		}
		return response.Header.Get("Location"), response.StatusCode == want
	}
	for {
		if _, ok := do("PUT", "/cart/tea", `{"quantity": 1}`, http.StatusOK); !ok {
			return
		}
		location, ok := do("POST", "/orders", "", http.StatusCreated)
		if !ok {
			return
		}
		acknowledge(strings.TrimPrefix(location, "/orders/"))
	}
}

func TestAFailedStartGivesOneMessage(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	busy := taken.Addr().String()

	for _, test := range []struct {
		name, variable, want string
		files                []string // with no -wal or -shm, so the database was closed
	}{
		{"busy port", "SHOP_SERVER_ADDR=" + busy, busy + ": bind: address already in use", []string{"notes.txt", "shop.db"}},
		{"busy admin port", "SHOP_ADMIN_ADDR=" + busy, busy + ": bind: address already in use", []string{"notes.txt", "shop.db"}},
		{"no such folder", "SHOP_DATABASE_PATH=no/shop.db", "no/shop.db: unable to open database file", []string{"notes.txt"}},
		{"not a database", "SHOP_DATABASE_PATH=notes.txt", "notes.txt: file is not a database", []string{"notes.txt"}},
		{"misspelt variable", "SHOP_DATABASE_PAHT=x", "SHOP_DATABASE_PAHT: unknown key database.paht", []string{"notes.txt"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("Order more tea."), 0o600))
			cmd := command(t, dir, test.variable)
			output, _ := cmd.CombinedOutput()
			if code := cmd.ProcessState.ExitCode(); code != 1 {
				t.Errorf("exit code %d, want 1", code)
			}
			if text := string(output); strings.Count(text, "\n") != 1 || !strings.Contains(text, test.want) {
				t.Errorf("got %q, want one line with %q", text, test.want)
			}
			same(t, "files", test.files, filesIn(t, dir))
		})
	}
}

func filesIn(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func column(t *testing.T, db *sql.DB, query string) (values []string) {
	rows, err := db.Query(query)
	must(t, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		must(t, rows.Scan(&value))
		values = append(values, value)
	}
	must(t, rows.Err())
	return values
}

func same(t *testing.T, what string, want, got []string) {
	t.Helper()
	if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got))); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
