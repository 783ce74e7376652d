package config_test

import (
	"encoding/binary"
	"log/slog"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/bean/bean/examples/shop/internal/config"
)

// inFolderWith moves the test to a new folder with these files.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func wantConfig(t *testing.T, want config.Config, file, profile string, environ ...string) {
	t.Helper()
	got, err := config.Load(file, profile, environ)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("config (-want +got):\n%s", diff)
	}
}

func TestTheShippedFileStatesTheDefaults(t *testing.T) {
	wantConfig(t, config.Default(), "../../shop.yaml", "")
}

func TestNoFileIsNeeded(t *testing.T) {
	inFolderWith(t, nil)
	wantConfig(t, config.Default(), "", "")
}

func TestLaterSourcesWin(t *testing.T) {
	inFolderWith(t, map[string]string{
		"my.yml":      "discount: {percent: 1, from_cents: 1}\nlog: {level: warn}",
		"my.sale.yml": "discount: {percent: 2, from_cents: 2}",
	})
	want := config.Default()
	want.Log.Level, want.Discount = slog.LevelWarn, config.Discount{Percent: 2, FromCents: 3}
	wantConfig(t, want, "my.yml", "sale",
		"SHOP_DISCOUNT_FROM_CENTS=3", "SHOP_PROFILE=sale", "HOME=/", "SHOP_PORT=tcp://shop:80", "SHOP_SERVICE_HOST=shop")
}

func TestAFileMeansTheSameHoweverItWasSaved(t *testing.T) {
	const text = "server:\n  secure_cookies: true\ndatabase:\n  path: bücher.db\ndiscount:\n  percent: 15\nshipping:\n  delay: 1m\n"
	want := config.Default()
	want.Server.SecureCookies, want.Database.Path, want.Discount.Percent, want.Shipping.Delay = true, "bücher.db", 15, time.Minute

	inUTF16 := func(order binary.AppendByteOrder) string {
		var b []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
			b = order.AppendUint16(b, unit)
		}
		return string(b)
	}
	for name, variant := range map[string]string{
		"plain":           text,
		"byte-order mark": "\ufeff" + text,
		"UTF-16LE":        inUTF16(binary.LittleEndian),
		"UTF-16BE":        inUTF16(binary.BigEndian),
		"CRLF":            strings.ReplaceAll(text, "\n", "\r\n"),
		"trailing spaces": strings.ReplaceAll(text, "\n", "  \n"),
		"quoted number":   strings.Replace(text, "15", `"15"`, 1),
		"leading zero":    strings.Replace(text, "15", "015", 1),
		"upper case":      strings.Replace(text, "true", "TRUE", 1),
		"dotted key":      strings.Replace(text, "discount:\n  ", "discount.", 1),
		"two documents":   "---\n" + strings.Replace(text, "discount:", "---\ndiscount:", 1) + "---\n",
		"empty section":   text + "log:\n  # level: debug\n",
	} {
		t.Run(name, func(t *testing.T) {
			inFolderWith(t, map[string]string{"shop.yaml": variant})
			wantConfig(t, want, "", "")
		})
	}
}

func TestAMistakeInAFileNamesItself(t *testing.T) {
	for text, want := range map[string]string{
		"server: {adr: x}":             `unknown key server.adr`,
		"sever: {addr: x}":             `unknown key sever`,
		"server: 8080":                 `server: got "8080", want a section of keys`,
		"server: {addr: 8080}":         `server.addr: got "8080", want an address such as 127.0.0.1:8080`,
		"server: {addr: ':80800'}":     `server.addr: got ":80800", want an address such as 127.0.0.1:8080`,
		"server: {addr: [a, b]}":       `line 1: server.addr: want a single value`,
		"server: {secure_cookies: }":   `server.secure_cookies: got "", want true or false`,
		"server: {request_timeout: 0}": `server.request_timeout: got "0s", want more than 0s`,
		"admin: {addr: ':8081'}":       `admin.addr: got ":8081", want a loopback address such as 127.0.0.1:8081`,
		"admin: {addr: '0.0.0.0:1'}":   `admin.addr: got "0.0.0.0:1", want a loopback address such as 127.0.0.1:8081`,
		"database: {path: ~}":          `database.path: got "", want the name of a file`,
		"discount: {percent: 1.5}":     `discount.percent: got "1.5", want a whole number`,
		"discount: {percent: 101}":     `discount.percent: got "101", want 0 to 100`,
		"discount: {from_cents: -1}":   `discount.from_cents: got "-1", want 0 or more`,
		"shipping: {delay: 5}":         `shipping.delay: got "5", want a duration such as 10s`,
		"shipping: {delay: -5s}":       `shipping.delay: got "-5s", want 0s or more`,
		"log: {level: warn.}":          `log.level: got "warn.", want debug, info, warn or error`,
		"log: {format: xml}":           `log.format: got "xml", want text or json`,
		"log.level: a\nlog.level: b":   `line 2: log.level is set twice`,
		"- log":                        `line 1: want "key: value"`,

		"log:\n  # f\xfcr alle":                    `(line 2 is not UTF-8: save the file as UTF-8)`,
		"log:\n\tlevel: warn":                      `(line 2 is indented with a tab: use spaces)`,
		"log:\n  level:\u00a0warn\n  format: json": `(line 2 has a no-break space: use a plain one)`,
		"```yaml\nlog:\n```":                       `(line 1 is a Markdown fence: remove it)`,
	} {
		inFolderWith(t, map[string]string{"shop.yaml": text})
		_, err := config.Load("", "", nil)
		if err == nil || !strings.HasPrefix(err.Error(), "shop.yaml: ") || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("for %q\n got %v\nwant shop.yaml: %s", text, err, want)
		}
	}
}

func TestAMistakeElsewhereNamesItself(t *testing.T) {
	inFolderWith(t, map[string]string{"shop.bad.yaml": "log: {levl: warn}"})
	for _, test := range []struct{ file, profile, variable, want string }{
		{file: "shpo.yaml", want: "open shpo.yaml: "},
		{profile: "prdo", want: "profile prdo: open shop.prdo.yaml: "},
		{profile: "bad", want: "profile bad: shop.bad.yaml: unknown key log.levl"},
		{variable: "SHOP_SERVER_ADR=x", want: "SHOP_SERVER_ADR: unknown key server.adr"},
		{variable: "SHOP_DISCOUNT_PERCENT=ten", want: `SHOP_DISCOUNT_PERCENT: discount.percent: got "ten", want a whole number`},
	} {
		_, err := config.Load(test.file, test.profile, []string{test.variable})
		if err == nil || !strings.HasPrefix(err.Error(), test.want) {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
}
