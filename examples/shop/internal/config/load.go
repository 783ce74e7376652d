package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/knadh/koanf/v2"
)

// ProfileVariable is the environment variable that names the profile.
const ProfileVariable = "SHOP_PROFILE"

const defaultFile = "shop.yaml"

// Load returns the defaults, overridden in turn by the file, by the profile's file
// beside it, and by the environment. If file is empty it is shop.yaml or shop.yml,
// which need not exist. Each source is checked as it is applied, so that an error can name it.
func Load(file, profile string, environ []string) (Config, error) {
	c := Default()
	if file == "" {
		var err error
		if file, err = locate(defaultFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return Config{}, err
		}
	}
	if file != "" {
		if err := c.applyFile(file); err != nil {
			return Config{}, err
		}
	}
	if profile != "" {
		if err := c.applyProfile(cmp.Or(file, defaultFile), profile); err != nil {
			return Config{}, fmt.Errorf("profile %s: %w", profile, err)
		}
	}
	for _, variable := range environ {
		name, value, _ := strings.Cut(variable, "=")
		if key, ok := keyOf(name); ok {
			if err := c.applyVariable(key, value); err != nil {
				return Config{}, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return c, nil
}

// keyOf turns SHOP_SERVER_REQUEST_TIMEOUT into server.request_timeout.
func keyOf(variable string) (key string, ok bool) {
	rest, ok := strings.CutPrefix(variable, "SHOP_")
	// Kubernetes sets these in every pod if a service is called "shop".
	foreign := strings.HasPrefix(rest, "PORT") || strings.HasPrefix(rest, "SERVICE_")
	return strings.Replace(strings.ToLower(rest), "_", ".", 1), ok && !foreign && variable != ProfileVariable
}

func (c *Config) applyProfile(file, profile string) error {
	ext := filepath.Ext(file)
	path, err := locate(strings.TrimSuffix(file, ext) + "." + profile + ext)
	if err != nil {
		return err
	}
	return c.applyFile(path)
}

func (c *Config) applyFile(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	s, err := readYAML(text)
	if err == nil {
		err = c.apply(s)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (c *Config) applyVariable(key, value string) error {
	s := newSource()
	if err := s.Set(key, value); err != nil {
		return err
	}
	return c.apply(s)
}

// apply takes values as they were written. The field's type says how each is read,
// so a file and a variable mean the same by it.
func (c *Config) apply(s *source) error {
	var meta mapstructure.Metadata
	err := s.UnmarshalWithConf("", c, koanf.UnmarshalConf{
		DecoderConfig: &mapstructure.DecoderConfig{DecodeHook: parse, Metadata: &meta},
	})
	if bad := new(mapstructure.DecodeError); errors.As(err, &bad) {
		return fmt.Errorf("%s: %w", bad.Name(), bad.Unwrap())
	} else if err != nil {
		return err
	}
	if len(meta.Unused) > 0 {
		slices.Sort(meta.Unused)
		var advice string
		if slices.ContainsFunc(meta.Unused, func(key string) bool { return slices.Contains(s.anchored, key) }) {
			advice = " (to hold only an anchor, a top-level key must begin with x-)"
		}
		return fmt.Errorf("unknown key %s%s", strings.Join(meta.Unused, ", "), advice)
	}
	return c.validate()
}
