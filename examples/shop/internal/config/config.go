// Package config reads the shop's settings.
package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"time"
)

// Config is every setting of the shop.
type Config struct {
	Server   Server   `koanf:"server"`
	Admin    Admin    `koanf:"admin"`
	Database Database `koanf:"database"`
	Discount Discount `koanf:"discount"`
	Shipping Shipping `koanf:"shipping"`
	Log      Log      `koanf:"log"`
}

// Server configures the public API.
type Server struct {
	Addr           string        `koanf:"addr"`
	RequestTimeout time.Duration `koanf:"request_timeout"`
	SecureCookies  bool          `koanf:"secure_cookies"`
}

// Admin configures the server of the debug page.
type Admin struct {
	Addr string `koanf:"addr"`
}

// Database says where the orders are kept.
type Database struct {
	Path string `koanf:"path"`
}

// Discount is what large orders get off.
type Discount struct {
	Percent   int64 `koanf:"percent"`
	FromCents int64 `koanf:"from_cents"`
}

// Shipping configures the worker that ships orders.
type Shipping struct {
	Delay time.Duration `koanf:"delay"`
}

// Log configures the log.
type Log struct {
	Level  slog.Level `koanf:"level"`
	Format string     `koanf:"format"`
}

// Default returns the settings that hold where nothing overrides them.
func Default() Config {
	return Config{
		Server:   Server{Addr: "127.0.0.1:8080", RequestTimeout: 10 * time.Second},
		Admin:    Admin{Addr: "127.0.0.1:8081"},
		Database: Database{Path: "shop.db"},
		Discount: Discount{Percent: 10, FromCents: 5000},
		Shipping: Shipping{Delay: 10 * time.Second},
		Log:      Log{Level: slog.LevelInfo, Format: "text"},
	}
}

func (c *Config) validate() error {
	var errs []error
	check := func(ok bool, key string, value any, want string) {
		if !ok {
			errs = append(errs, fmt.Errorf("%s: %w", key, badValue(value, want)))
		}
	}
	_, ok := hostOf(c.Server.Addr)
	check(ok, "server.addr", c.Server.Addr, "an address such as 127.0.0.1:8080")
	check(c.Server.RequestTimeout > 0, "server.request_timeout", c.Server.RequestTimeout, "more than 0s")

	host, ok := hostOf(c.Admin.Addr)
	loopback := host == "localhost" || net.ParseIP(host).IsLoopback()
	check(ok && loopback, "admin.addr", c.Admin.Addr, "a loopback address such as 127.0.0.1:8081")

	check(c.Database.Path != "", "database.path", c.Database.Path, "the name of a file")
	check(c.Discount.Percent >= 0 && c.Discount.Percent <= 100, "discount.percent", c.Discount.Percent, "0 to 100")
	check(c.Discount.FromCents >= 0, "discount.from_cents", c.Discount.FromCents, "0 or more")
	check(c.Shipping.Delay >= 0, "shipping.delay", c.Shipping.Delay, "0s or more")
	check(c.Log.Format == "text" || c.Log.Format == "json", "log.format", c.Log.Format, "text or json")
	return errors.Join(errs...)
}

func hostOf(addr string) (host string, ok bool) {
	host, port, err := net.SplitHostPort(addr)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	return host, err == nil
}

func badValue(value any, want string) error {
	return fmt.Errorf("got %q, want %s", fmt.Sprint(value), want)
}
