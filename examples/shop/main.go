// Shop is a small order service built on bean. README.md lists its routes and settings.
package main

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"os"

	"github.com/bean/bean"
	"github.com/bean/bean/examples/shop/internal/app"
	"github.com/bean/bean/examples/shop/internal/config"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "shop:", err)
		os.Exit(1)
	}
}

func run() error {
	file := flag.String("config", "", "the configuration `file` (default shop.yaml or shop.yml, if there is one)")
	profile := flag.String("profile", os.Getenv(config.ProfileVariable), "the `profile`, such as dev or prod")
	flag.Parse()
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; see -help", flag.Arg(0))
	}

	cfg, err := config.Load(*file, *profile, os.Environ())
	if err != nil {
		return err
	}
	logger := newLogger(cfg.Log)
	slog.SetDefault(logger) // net/http and beanhttp report to it

	c, err := bean.New(app.Module(cfg, logger), bean.ActiveProfiles(*profile))
	if err != nil {
		return err
	}
	return c.Run(context.Background())
}

func newLogger(cfg config.Log) *slog.Logger {
	opts := &slog.HandlerOptions{Level: cfg.Level}
	if cfg.Format == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, opts))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, opts))
}
