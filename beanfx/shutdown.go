package beanfx

import (
	"fmt"
	"log/slog"
	"reflect"
	"sync"

	"go.uber.org/fx"

	"github.com/bean/bean"
)

// A shutdowner takes the place of fx's own, which can be heard only through
// App.Wait or App.Done. Both take over SIGINT and SIGTERM.
type shutdowner struct {
	container *bean.Container
	name      string
	log       *slog.Logger

	mu       sync.Mutex // guards the rest
	released bool
	held     bool // a call waits for the release
	code     int  // as in fx, it stays until a call gives another
}

// Shutdown implements [fx.Shutdowner]. Like [fx.App.Run], it lets the start finish,
// which Exit would cut short, and does not change how a shutdown under way ends.
func (s *shutdowner) Shutdown(opts ...fx.ShutdownOption) error {
	s.mu.Lock()
	for _, opt := range opts {
		// The option is an integer of a type that fx does not export.
		if reflect.TypeOf(opt) == reflect.TypeOf(fx.ExitCode(0)) {
			s.code = int(reflect.ValueOf(opt).Int())
		}
	}
	s.held = !s.released
	held, cause := s.held, s.cause()
	s.mu.Unlock()
	if held {
		return nil
	}
	select {
	case <-s.container.Done():
		if cause != nil {
			s.log.Warn("beanfx: an exit code came when the shutdown had begun, and is ignored", "error", cause)
		}
	default:
		s.container.Exit(cause)
	}
	return nil
}

// release passes on the call that was held back, and lets all later ones through.
func (s *shutdowner) release() {
	s.mu.Lock()
	held, cause := s.held, s.cause()
	s.released, s.held = true, false
	s.mu.Unlock()
	if held {
		s.container.Exit(cause)
	}
}

// cause returns what to give to Exit. s.mu is held.
func (s *shutdowner) cause() error {
	if s.code == 0 {
		return nil
	}
	return exitError{s.name, s.code}
}

type exitError struct {
	name string
	code int
}

func (e exitError) Error() string {
	return fmt.Sprintf("beanfx: %s shut down with exit code %d", e.name, e.code)
}

func (e exitError) ExitCode() int { return e.code }
