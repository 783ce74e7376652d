package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-viper/mapstructure/v2"
	"github.com/knadh/koanf/v2"
)

// ProfileVariable is the environment variable that names the profile.
const ProfileVariable = "SHOP_PROFILE"

// Load returns the defaults, overridden in turn by the file, by the profile's file
// beside it, and by the environment. If file is empty it is shop.yaml, which need
// not exist. Each source is checked as it is applied, so that an error can name it.
func Load(file, profile string, environ []string) (Config, error) {
	c := Default()
	path := cmp.Or(file, "shop.yaml")
	if err := c.applyFile(path); err != nil && (file != "" || !errors.Is(err, fs.ErrNotExist)) {
		return Config{}, err
	}
	if profile != "" {
		ext := filepath.Ext(path)
		if err := c.applyFile(strings.TrimSuffix(path, ext) + "." + profile + ext); err != nil {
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

func (c *Config) applyFile(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	k, err := readYAML(text)
	if err == nil {
		err = c.apply(k)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (c *Config) applyVariable(key, value string) error {
	k := koanf.New(".")
	if err := k.Set(key, value); err != nil {
		return err
	}
	return c.apply(k)
}

// apply takes values as they were written. The field's type says how each is read,
// so a file and a variable mean the same by it.
func (c *Config) apply(k *koanf.Koanf) error {
	var meta mapstructure.Metadata
	err := k.UnmarshalWithConf("", c, koanf.UnmarshalConf{
		DecoderConfig: &mapstructure.DecoderConfig{DecodeHook: parse, Metadata: &meta},
	})
	if bad := new(mapstructure.DecodeError); errors.As(err, &bad) {
		return fmt.Errorf("%s: %w", bad.Name(), bad.Unwrap())
	} else if err != nil {
		return err
	}
	if len(meta.Unused) > 0 {
		slices.Sort(meta.Unused)
		return fmt.Errorf("unknown key %s", strings.Join(meta.Unused, ", "))
	}
	return c.validate()
}

// parse is stricter than koanf's default, for which 010 is 8 and an empty value is false.
func parse(_, to reflect.Type, data any) (value any, err error) {
	text, ok := data.(string)
	if !ok {
		return data, nil
	}
	var want string
	switch to {
	case reflect.TypeFor[string]():
		return text, nil
	case reflect.TypeFor[bool]():
		value, err = strconv.ParseBool(text)
		want = "true or false"
	case reflect.TypeFor[int64]():
		value, err = strconv.ParseInt(text, 10, 64)
		want = "a whole number"
	case reflect.TypeFor[time.Duration]():
		value, err = time.ParseDuration(text)
		want = "a duration such as 10s"
	case reflect.TypeFor[slog.Level]():
		var level slog.Level
		err = level.UnmarshalText([]byte(text))
		value, want = level, "debug, info, warn or error"
	default:
		return nil, badValue(text, "a section of keys")
	}
	if err != nil {
		return nil, badValue(text, want)
	}
	return value, nil
}
