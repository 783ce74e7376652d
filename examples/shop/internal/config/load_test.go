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

func TestEitherExtensionIsRead(t *testing.T) {
	want := config.Default()
	want.Discount = config.Discount{Percent: 1, FromCents: 2}
	for _, names := range [][2]string{{"shop.yml", "shop.dev.yml"}, {"shop.yml", "shop.dev.yaml"}, {"shop.yaml", "shop.dev.yml"}} {
		inFolderWith(t, map[string]string{names[0]: "discount: {percent: 1, from_cents: 1}", names[1]: "discount: {from_cents: 2}"})
		wantConfig(t, want, "", "dev")
	}
}

func TestNoFileIsPassedOverInSilence(t *testing.T) {
	for names, want := range map[string]string{
		"shop.yaml shop.yml":         "there are both shop.yaml and shop.yml: keep one",
		"shop.dev.yaml shop.dev.yml": "profile dev: there are both shop.dev.yaml and shop.dev.yml: keep one",
		"shop.yaml.txt":              `"shop.yaml.txt" is not read under that name: want shop.yaml`,
		"Shop.YML.yml":               `"Shop.YML.yml" is not read under that name: want shop.yaml`,
		"shop.dev.yml.txt":           `profile dev: "shop.dev.yml.txt" is not read under that name: want shop.dev.yaml`,
		"shop shop.db shop.txt":      "profile dev: open shop.dev.yaml: file does not exist",
	} {
		files := map[string]string{}
		for name := range strings.FieldsSeq(names) {
			files[name] = ""
		}
		inFolderWith(t, files)
		if _, err := config.Load("", "dev", nil); err == nil || err.Error() != want {
			t.Errorf("with %s\n got %v\nwant %s", names, err, want)
		}
	}
}

func TestAliasesAndMerges(t *testing.T) {
	want := config.Default()
	want.Server.Addr, want.Admin.Addr, want.Discount = "localhost:1", "localhost:2", config.Discount{Percent: 1, FromCents: 2}
	const addrs, discount = "server: {addr: 'localhost:1'}\nadmin: {addr: 'localhost:2'}\n", "discount: {percent: 1, from_cents: 2}\n"
	for name, text := range map[string]string{
		"alias of a value":    "x-p: &p 1\ndiscount: {percent: *p, from_cents: 2}\n" + addrs,
		"alias as a key":      "x-k: &k percent\ndiscount: {*k : 1, from_cents: 2}\n" + addrs,
		"alias of a section":  "x-d: &d {percent: 1, from_cents: 2}\ndiscount: *d\n" + addrs,
		"own key wins":        "server: &s {addr: 'localhost:1'}\nadmin: {<<: *s, addr: 'localhost:2'}\n" + discount,
		"wherever it stands":  "server: &s {addr: 'localhost:1'}\nadmin: {addr: 'localhost:2', <<: *s}\n" + discount,
		"first of a list":     "x-a: &a {percent: 1}\nx-b: &b {percent: 9, from_cents: 2}\ndiscount: {<<: [*a, *b]}\n" + addrs,
		"merge of a merge":    "x-a: &a {percent: 1}\nx-b: &b {<<: *a, from_cents: 2}\ndiscount: {<<: *b}\n" + addrs,
		"merge at the top":    "x-all: &all\n  " + discount + "<<: *all\n" + addrs,
		"a section is whole":  "<<: {server: {secure_cookies: true}}\n" + addrs + discount,
		"merge with no alias": "discount: {<<: {percent: 1}, from_cents: 2}\n" + addrs,
	} {
		t.Run(name, func(t *testing.T) {
			inFolderWith(t, map[string]string{"shop.yaml": text})
			wantConfig(t, want, "", "")
		})
	}
}

func TestAPathIsReadAsMeant(t *testing.T) {
	for written, path := range map[string]string{
		`C:\temp\new.db`:     `C:\temp\new.db`,
		`'C:\temp\new.db'`:   `C:\temp\new.db`,
		`"C:\\temp\\new.db"`: `C:\temp\new.db`,
		`"b\u00fccher.db"`:   "bücher.db",
		"Ana’s shop.db":      "Ana’s shop.db",
		"注文\u3000一覧.db":      "注文\u3000一覧.db",
	} {
		inFolderWith(t, map[string]string{"shop.yaml": "database:\n  path: " + written})
		want := config.Default()
		want.Database.Path = path
		wantConfig(t, want, "", "")
	}
}

func TestAMangledValueIsRefused(t *testing.T) {
	for written, want := range map[string]string{
		`“shop.db”`:            "has the curly quote “",
		`‘shop.db’`:            "has the curly quote ‘",
		`„shop.db“`:            "has the curly quote „",
		`shop.db»`:             "has the curly quote »",
		`shop.db"`:             "has a quote as part of the value",
		`"shop.db”`:            "line 2 ends in a curly quote",
		`"C:\temp\new.db"`:     "U+0009: between double quotes",
		`"C:\Logs"`:            "U+2028: between double quotes",
		`"C:\_old"`:            "U+00A0: between double quotes",
		`"C:\Users\a.db"`:      "line 2: between double quotes",
		`"C:\\data\shop.db"`:   "line 2: between double quotes",
		"\u200bshop.db":        "U+200B: type the value again",
		"|\n    shop.db\n":     "ends with a space or a line break",
		"${DATABASE}":          "only a shell would expand",
		"~/shop.db":            "only a shell would expand",
		"!env DATABASE":        "line 2: the tag !env means nothing here",
		"{{ database }}":       "line 2: a key must be a word",
		"&p {a: *p}":           "an anchor holds itself",
		"&p {<<: *p}":          "an anchor holds itself",
		"{<<: shop.db}":        "line 2: <<: want a section of keys",
		"a\nbase: &b {c: d}\n": "unknown key base (to hold only an anchor, a top-level key must begin with x-)",
	} {
		inFolderWith(t, map[string]string{"shop.yaml": "database:\n  path: " + written})
		if _, err := config.Load("", "", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("for %s\n got %v\nwant %s", written, err, want)
		}
	}
	inFolderWith(t, nil)
	for value, want := range map[string]string{`"shop.db"`: "has a quote", "“shop.db”": "curly quote", "shop.db\r": "line break"} {
		if _, err := config.Load("", "", []string{"SHOP_DATABASE_PATH=" + value}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("for the variable %q\n got %v\nwant %s", value, err, want)
		}
	}
}
