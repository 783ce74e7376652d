package beanhttp_test

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean/beanhttp"
)

func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestIdleTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{})
		id := s.visit("").id
		for range 3 {
			sleep(30*time.Minute - 1)
			check(t, "basket", s.visit(id).basket, 1)
		}
		finish := s.hold(id)
		sleep(2 * time.Hour)
		finish()
		sleep(30*time.Minute - 1)
		check(t, "destroyed just before the timeout", s.destroyed.list(), nil)
		sleep(1)
		check(t, "destroyed with no further request", s.destroyed.list(), []int{1})
		check(t, "Len", s.sessions.Len(), 0)
		check(t, "basket afterwards", s.visit(id).basket, 2)
	})
}

func TestLifetime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{IdleTimeout: 2 * time.Minute, Lifetime: 10 * time.Minute})
		id := s.visit("").id
		for range 9 {
			sleep(time.Minute)
			id = s.visit(id, renew(t, nil)).id
		}
		finish := s.hold(id)
		sleep(time.Minute)
		check(t, "basket at the end of the lifetime", s.visit(id).basket, 2)
		check(t, "destroyed while in use", s.destroyed.list(), nil)
		check(t, "basket of the request under way", finish().basket, 1)
		check(t, "destroyed afterwards", s.destroyed.list(), []int{1})
	})
}

func TestCrawlersDoNotPushOutVisitors(t *testing.T) {
	s := newSite(t, beanhttp.SessionConfig{MaxSessions: 3})
	regular := s.visit("").id
	s.visit(regular)
	for range 6 {
		s.visit("")
	}
	check(t, "Len", s.sessions.Len(), 3)
	check(t, "destroyed", s.destroyed.list(), []int{2, 3, 4, 5})
	check(t, "the regular's basket", s.visit(regular).basket, 1)
}

func TestLongestIdleGoesWhenAllCameBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{MaxSessions: 3})
		connected := s.hold(s.visit("").id)
		defer connected()
		second := s.visit("").id
		s.visit(second)
		s.visit(s.visit("").id)
		s.visit(second)

		s.visit("")
		check(t, "destroyed", s.destroyed.list(), []int{3})
	})
}

func TestCapHoldsWhenAllAreInUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{MaxSessions: 1})
		finish := s.hold("")
		s.visit("")
		check(t, "Len", s.sessions.Len(), 1)
		check(t, "destroyed while in use", s.destroyed.list(), nil)
		finish()
		check(t, "destroyed afterwards", s.destroyed.list(), []int{1})
	})
}

// Visitors share ids and renew, end, expire and evict each other's sessions.
func TestEveryBasketIsDestroyedOnceAndNeverInUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, beanhttp.SessionConfig{MaxSessions: 3, IdleTimeout: 2 * time.Second, Lifetime: 9 * time.Second})
		var ids [4]atomic.Value
		var seen journal[int]
		var visitors sync.WaitGroup
		for seed := range uint64(8) {
			visitors.Go(func() {
				random := rand.New(rand.NewPCG(seed, 0))
				pause := func() { time.Sleep(time.Duration(random.IntN(3)) * time.Second) }
				for range 200 {
					pause()
					shared := &ids[random.IntN(len(ids))]
					id, _ := shared.Load().(string)
					got := s.visit(id, func(_ http.ResponseWriter, r *http.Request) {
						switch pause(); random.IntN(8) {
						case 0:
							_ = beanhttp.RenewSession(r.Context()) // it may lose to another request
						case 1:
							end(t)(nil, r)
						}
						if number := basketOf(r).number; slices.Contains(s.destroyed.list(), number) {
							t.Errorf("basket %d was destroyed while in use", number)
						}
					})
					if seen.add(got.basket); got.id != "" {
						shared.Store(got.id)
					}
					if got.StatusCode != http.StatusOK || s.sessions.Len() > 3 {
						t.Errorf("status %d with %d sessions", got.StatusCode, s.sessions.Len())
					}
				}
			})
		}
		visitors.Wait()
		sleep(2 * time.Second)
		check(t, "destroyed", slices.Sorted(slices.Values(s.destroyed.list())), slices.Compact(slices.Sorted(slices.Values(seen.list()))))
	})
}
