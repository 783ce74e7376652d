package main

import (
	"fmt"
	"os/exec"
	"testing"
	"time"
)

// largePackage has five components and a proxy. It imports net/http and
// another of its kind.
const largePackage = `package p%[1]d

import (
	"context"
	"database/sql"
	"log/slog"
	"net/http"

	below "example.com/app/%[2]s"
)

const Edit = %[3]d

//bean:proxy
type Session interface {
	User(context.Context) (string, error)
}

//bean:component scope=request
type session struct{}

func (*session) User(context.Context) (string, error) { return "", nil }

type Store struct{ db *sql.DB }

//bean:component name=store%[1]d init=ping
func NewStore(db *sql.DB) (*Store, error) { return &Store{db}, nil }

func (s *Store) ping(ctx context.Context) error { return s.db.PingContext(ctx) }

type Service struct{}

//bean:component
//bean:param log optional
func NewService(store *Store, next *below.Service, session Session, log *slog.Logger) *Service { return &Service{} }

//bean:component order=%[1]d
func newHandler(*Service) http.Handler { return http.NotFoundHandler() }

//bean:component lazy
func newClient() *http.Client { return &http.Client{} }
`

// Benchmark200Packages times beangen and go vet on the same program. In
// vet/edited each of the 200 has changed, and only their imports are cached.
func Benchmark200Packages(b *testing.B) {
	m := newModule(b, "-- doc.go --\npackage app\n-- base/base.go --\npackage base\n\ntype Service struct{}\n")
	edits := 0
	edit := func() {
		edits++
		below := "base"
		for i := range 200 {
			m.write(fmt.Sprintf("p%d/p.go", i), fmt.Sprintf(largePackage, i, below, edits))
			below = fmt.Sprintf("p%d", i/2)
		}
	}
	edit()
	beangen := buildCommand(b)
	m.generate("-gather", ".", "./...")
	m.goCommand("vet", "./p0")

	// Processor time says more than the clock does on a busy machine.
	measure := func(name string, prepare func(), command ...string) {
		b.Run(name, func(b *testing.B) {
			var cpu time.Duration
			for b.Loop() {
				prepare()
				cmd := exec.Command(command[0], command[1:]...)
				cmd.Dir = m.dir
				if out, err := cmd.CombinedOutput(); err != nil {
					b.Fatalf("%s: %v\n%s", command, err, out)
				}
				cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
		})
	}
	measure("beangen", func() {}, beangen, "-gather", ".", "./...")
	measure("vet/edited", edit, "go", "vet", "./...")
	measure("vet/cached", func() {}, "go", "vet", "./...")
}
