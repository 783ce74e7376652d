package beantest_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bean/bean"
	"github.com/bean/bean/beantest"
)

// These are the tests of an imagined program, as docs/testing.md shows them.

type Mailer interface{ Send(to string) }

type smtpMailer struct{}

func (*smtpMailer) Send(string) { panic("a test must not send mail") }

type fakeMailer struct{ sent []string }

func (f *fakeMailer) Send(to string) { f.sent = append(f.sent, to) }

type Reminders struct{ mailer Mailer }

func (r *Reminders) Remind() { r.mailer.Send("ann") }

func (r *Reminders) Run(ctx context.Context) error {
	for {
		select {
		case <-time.After(time.Hour):
			r.Remind()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

var app = bean.Module("app",
	bean.Profile("!dev", bean.Provide(bean.Func0(func() *smtpMailer { return &smtpMailer{} }))),
	bean.Profile("dev", bean.Provide(bean.Func0(func() *fakeMailer { return &fakeMailer{} }))),
	bean.Provide(bean.Func1(func(m Mailer) *Reminders { return &Reminders{m} }), bean.WithRun((*Reminders).Run)),
)

func TestWiring(t *testing.T) {
	for _, profile := range []string{"dev", "prod"} {
		beantest.New(t, app, bean.ActiveProfiles(profile))
	}
}

func TestRemind(t *testing.T) {
	mailer := &fakeMailer{}
	c := beantest.New(t, app, bean.Override(bean.Supply[Mailer](mailer)))

	beantest.Resolve[*Reminders](t, c).Remind()
	if !slices.Equal(mailer.sent, []string{"ann"}) {
		t.Errorf("sent %v", mailer.sent)
	}
}

func TestRemindsHourly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		mailer := &fakeMailer{}
		c := beantest.Start(t, app, bean.Override(bean.Supply[Mailer](mailer)))

		time.Sleep(150 * time.Minute)
		if err := c.Stop(t.Context()); err != nil || len(mailer.sent) != 2 {
			t.Errorf("sent %v, stopped with %v", mailer.sent, err)
		}
	})
}

type Outbox struct{ queued []string }

func NewOutbox(m Mailer, hooks *bean.Hooks) *Outbox {
	outbox := new(Outbox)
	hooks.OnStop(func(context.Context) error {
		for _, to := range outbox.queued {
			m.Send(to)
		}
		return nil
	})
	return outbox
}

func TestOutboxIsSentAtTheStop(t *testing.T) {
	mailer, hooks := &fakeMailer{}, new(bean.Hooks)
	outbox := NewOutbox(mailer, hooks)
	stop := beantest.StartHooks(t, hooks)

	outbox.queued = []string{"ann"}
	stop()
	if !slices.Equal(mailer.sent, []string{"ann"}) {
		t.Errorf("sent %v", mailer.sent)
	}
}
