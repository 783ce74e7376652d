package scan

import (
	"cmp"
	"go/types"
	"slices"
	"strconv"
)

// A Method is one method of a proxy.
type Method struct {
	*types.Func
	Context int  // the index of the parameter that carries the scope
	Fails   bool // its last result is an error
}

// nameProxyTypes maps each proxied interface to a name for its proxy.
func (p *Package) nameProxyTypes() map[string]string {
	names, taken := make(map[string]string), make(map[string]bool)
	for _, mark := range p.Marks {
		if mark.Proxy == nil || names[mark.Name] != "" {
			continue
		}
		base := defaultName(mark.Name) + "Proxy"
		name := base
		for n := 2; p.Uses(name) || taken[name] || name == p.Var; n++ {
			name = base + strconv.Itoa(n)
		}
		names[mark.Name], taken[name] = name, true
	}
	return names
}

func (d *describer) proxy(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	switch {
	case !ok:
		return d.failf("%s is not an interface; only an interface can be proxied", d.Name)
	case !complete(iface):
		return d.unresolved()
	case !iface.IsMethodSet():
		return d.failf("%s is a constraint, which no value can have as its type", d.Name)
	case iface.NumMethods() == 0:
		return d.failf("%s has no methods to forward", d.Name)
	}
	d.Values = []Value{{t, cmp.Or(d.Proxy.Name, d.ProxyType), d.Proxy.Name != ""}}
	for fn := range iface.Methods() {
		method, why := d.method(fn)
		if why != "" {
			pos := d.Pos
			if fn.Pkg() == d.pkg.Types() {
				pos = d.pkg.Position(fn.Pos())
			}
			d.errs.addf(pos, "cannot proxy %s.%s: %s", d.Name, fn.Name(), why)
			ok = false
		}
		d.Methods = append(d.Methods, method)
	}
	return ok
}

// complete reports whether all of an interface's methods are known.
func complete(iface *types.Interface) bool {
	for embedded := range iface.EmbeddedTypes() {
		inner, ok := embedded.Underlying().(*types.Interface)
		if !valid(embedded.Underlying()) || ok && !complete(inner) {
			return false
		}
	}
	for fn := range iface.Methods() {
		if !resolved(fn.Type()) {
			return false
		}
	}
	return true
}

// method describes fn, or says why it cannot be forwarded.
func (d *describer) method(fn *types.Func) (m Method, why string) {
	if !fn.Exported() && fn.Pkg() != d.pkg.Types() {
		return m, "it is unexported, so only package " + fn.Pkg().Name() + " can implement it"
	}
	sig := fn.Signature()
	m.Func = fn
	m.Context = slices.IndexFunc(slices.Collect(sig.Params().Variables()), func(v *types.Var) bool { return isContext(v.Type()) })
	if m.Context < 0 {
		return m, "it takes no context.Context, so a call does not say which scope it is in"
	}
	if n := sig.Results().Len(); n > 0 {
		m.Fails = isError(sig.Results().At(n - 1).Type())
	}
	return m, unspellable(sig, d.pkg.Types())
}
