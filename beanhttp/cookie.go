package beanhttp

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// withholdsCookies reports whether a browser may have sent r without the
// SameSite=Lax cookies that it has, as when another site posts a form.
func withholdsCookies(r *http.Request, insecure bool) bool {
	safe := r.Method == http.MethodGet || r.Method == http.MethodHead
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		// From another site, only a link that is followed in a window of its own has them.
		link := safe && cmp.Or(r.Header.Get("Sec-Fetch-Mode"), "navigate") == "navigate" &&
			cmp.Or(r.Header.Get("Sec-Fetch-Dest"), "document") == "document"
		return site == "cross-site" && !link
	}

	// Browsers send those headers only to HTTPS and localhost. Elsewhere, any other
	// host counts as another site: it takes the public suffix list to tell more.
	from := cmp.Or(r.Header.Get("Origin"), r.Referer())
	if safe || from == "" {
		return false
	}
	origin, err := url.Parse(from)
	return err != nil || !strings.EqualFold(origin.Hostname(), (&url.URL{Host: r.Host}).Hostname()) ||
		origin.Scheme == "https" && insecure && r.TLS == nil
}

// A stamp is what a session has put in a response's header, and can take out again.
type stamp struct {
	applied      bool
	cookie       string   // the value of Set-Cookie, if any
	cacheControl string   // empty if it left that header alone
	replaced     []string // what Cache-Control was before
}

// stampHeader marks a response as belonging to a session. The cookie may be empty.
func stampHeader(h http.Header, cookie string) stamp {
	s := stamp{applied: true, cookie: cookie, replaced: h["Cache-Control"]}
	addValue(h, "Vary", "Cookie")
	switch {
	case cookie != "":
		addValue(h, "Set-Cookie", cookie)
		s.cacheControl = "no-store" // or a shared cache could hand one id to everybody
	case h.Get("Cache-Control") == "":
		s.cacheControl = "private"
	default:
		return s
	}
	h.Set("Cache-Control", s.cacheControl)
	return s
}

// remove takes the stamp out of h, and leaves what others have put there since.
func (s *stamp) remove(h http.Header) {
	if !s.applied {
		return
	}
	removeValue(h, "Vary", "Cookie")
	if s.cookie != "" {
		removeValue(h, "Set-Cookie", s.cookie)
	}
	if s.cacheControl != "" && removeValue(h, "Cache-Control", s.cacheControl) && s.replaced != nil && h["Cache-Control"] == nil {
		h["Cache-Control"] = s.replaced
	}
	*s = stamp{}
}

// cookieIsIntact reports whether h has the stamp's cookie, if there is one, and keeps it from caches.
func (s *stamp) cookieIsIntact(h http.Header) bool {
	return s.cookie == "" || slices.Contains(h["Set-Cookie"], s.cookie) &&
		strings.Contains(strings.Join(h["Cache-Control"], ","), "no-store")
}

// addValue and removeValue never write to the slice that they find, which a
// handler may share among its responses.
func addValue(h http.Header, key, value string) { h[key] = append(slices.Clip(h[key]), value) }

func removeValue(h http.Header, key, value string) (found bool) {
	values := h[key]
	i := slices.Index(values, value)
	switch {
	case i < 0:
	case len(values) == 1:
		delete(h, key)
	default:
		h[key] = slices.Concat(values[:i], values[i+1:])
	}
	return i >= 0
}
