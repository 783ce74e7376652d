// Package storage keeps the shop's records.
package storage

import (
	"fmt"
	"sync"

	"github.com/bean/bean/examples/scan/shop"
)

var _ shop.Ledger = (*Ledger)(nil)

// A Ledger keeps sales in memory.
//
//bean:component init=open destroy=report profile=!demo
//bean:bind shop.Ledger
type Ledger struct {
	mu    sync.Mutex
	sales []int
}

// Record adds a sale.
func (l *Ledger) Record(cents int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.sales = append(l.sales, cents)
}

func (l *Ledger) open() { fmt.Println("ledger opened") }

func (l *Ledger) report() {
	l.mu.Lock()
	defer l.mu.Unlock()
	fmt.Println("ledger closed with", len(l.sales), "sales")
}
