package store_test

import (
	"context"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bean/bean/examples/shop/internal/store"
)

func takeTea(ctx context.Context, db *store.DB) error {
	tx, err := db.Begin(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if _, err := tx.Reserve(ctx, "tea", 1); err != nil {
		return err
	}
	return tx.Commit()
}

// A client can leave at any point of its transaction. There is one writer, so a
// transaction that stayed open on it would stop the whole shop.
func TestAbandonedTransactionsLeaveNoTrace(t *testing.T) {
	db, err := store.Open(store.Path(filepath.Join(t.TempDir(), "shop.db")))
	must(t, err)
	defer db.Close()
	must(t, db.Migrate(t.Context()))
	must(t, db.AddSamples(t.Context()))
	before, err := db.Product(t.Context(), "tea")
	must(t, err)

	var wg sync.WaitGroup
	var taken atomic.Int64
	for range 2 {
		wg.Go(func() {
			for patience := range 1000 {
				ctx, cancel := context.WithTimeout(t.Context(), time.Duration(patience)*time.Microsecond)
				if takeTea(ctx, db) == nil {
					taken.Add(1)
				}
				cancel()
			}
		})
	}
	wg.Go(func() {
		for range 200 {
			if err := takeTea(t.Context(), db); err != nil {
				t.Errorf("a patient client failed: %v", err)
				return
			}
			taken.Add(1)
		}
	})
	wg.Wait()

	must(t, takeTea(t.Context(), db))
	after, err := db.Product(t.Context(), "tea")
	must(t, err)
	if got, want := int64(before.Stock-after.Stock), taken.Load()+1; got != want {
		t.Errorf("the stock fell by %d after %d commits", got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
