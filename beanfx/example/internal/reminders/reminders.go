// Package reminders is a small service that sends the reminders that are due,
// and ends. The programs step1 to step3 move its wiring from fx to bean.
package reminders

import (
	"context"
	"fmt"
)

// Config says where the service reads and sends.
type Config struct{ DSN, Relay string }

// A Store holds the reminders.
type Store struct{ dsn string }

// OpenStore opens the store, which must be closed.
func OpenStore(cfg Config) (*Store, error) {
	fmt.Println("opened", cfg.DSN)
	return &Store{cfg.DSN}, nil
}

// Due returns those who need a reminder.
func (*Store) Due() []string { return []string{"ada@example.com", "ken@example.com"} }

// Close closes the store.
func (s *Store) Close() { fmt.Println("closed", s.dsn) }

// A Mailer sends mail between its Start and its Stop.
type Mailer struct{ relay string }

// NewMailer returns a Mailer that is not started.
func NewMailer(cfg Config) *Mailer { return &Mailer{cfg.Relay} }

// Start connects to the relay.
func (m *Mailer) Start(context.Context) error {
	fmt.Println("connected to", m.relay)
	return nil
}

// Send sends one reminder.
func (*Mailer) Send(to string) { fmt.Println("reminded", to) }

// Stop leaves the relay.
func (m *Mailer) Stop(context.Context) error {
	fmt.Println("left", m.relay)
	return nil
}

// A Job sends every reminder that is due.
type Job struct {
	store  *Store
	mailer *Mailer
}

// NewJob returns a Job.
func NewJob(s *Store, m *Mailer) *Job { return &Job{s, m} }

// Run does the job.
func (j *Job) Run() {
	for _, to := range j.store.Due() {
		j.mailer.Send(to)
	}
}
