package emit

import (
	"go/types"
	"strconv"
	"strings"

	"github.com/bean/bean/cmd/beangen/internal/scan"
)

// proxy returns the definition of a proxy. It is primary, so that whoever asks
// for the interface gets it and not its target; its own Provider gets the
// target, since no bean matches its own dependencies. It poses as nothing but
// that interface, and methods such as Shutdown or Start are its target's
// lifecycle, not its own.
func (f *file) proxy(b *scan.Bean) string {
	args := []string{f.proxyType(b)}
	if name := b.Proxy.Name; name != "" {
		args = append(args, f.call("WithName", strconv.Quote(name)))
	}
	if target := b.Proxy.Target; target != "" {
		args = append(args, f.call("WithArg", "0", f.call("Named", strconv.Quote(target))))
	}
	args = append(args, f.call("WithAs["+b.Name+"]"), f.call("WithPrimary"), f.call("WithoutAutoHooks"))
	return f.call("Provide", args...)
}

// proxyType declares the type of a proxy, and returns the name of its constructor.
func (f *file) proxyType(b *scan.Bean) string {
	members := namespace{}
	for _, m := range b.Methods {
		members[m.Name()] = true
	}
	field, ctor := members.fresh("target"), f.topLevelName("new"+capitalize(b.ProxyType))
	provider := f.bean("Provider") + "[" + b.Name + "]"
	f.printf("// %s forwards each call to the %s of the scope in its context.\n", b.ProxyType, b.Name)
	f.printf("type %s struct {\n%s %s\n}\n\n", b.ProxyType, field, provider)
	f.printf("func %s(target %s) (%s, error) {\nreturn %[3]s{target}, nil\n}\n\n", ctor, provider, b.ProxyType)
	for _, m := range b.Methods {
		f.forward(b.ProxyType, field, m)
	}
	return ctor
}

// forward declares one method of a proxy.
func (f *file) forward(proxyType, field string, m scan.Method) {
	sig := m.Signature()
	locals := namespace{"": true, "_": true, "nil": true, "panic": true}
	var params, args []string
	for i := range sig.Params().Len() {
		p := sig.Params().At(i)
		name := p.Name()
		if locals[name] {
			if name = "arg" + strconv.Itoa(i); i == m.Context {
				name = "ctx"
			}
		}
		name = locals.fresh(name)
		if sig.Variadic() && i == sig.Params().Len()-1 {
			params = append(params, name+" ..."+f.typeString(p.Type().(*types.Slice).Elem()))
			args = append(args, name+"...")
		} else {
			params, args = append(params, name+" "+f.typeString(p.Type())), append(args, name)
		}
	}
	receiver, target, err := locals.fresh("p"), locals.fresh("target"), locals.fresh("err")

	// Naming the results saves spelling out a zero value for each.
	var results, zeros []string
	for i := range sig.Results().Len() {
		result := f.typeString(sig.Results().At(i).Type())
		if last := sig.Results().Len() - 1; m.Fails && i < last {
			zeros = append(zeros, locals.fresh("zero"))
			result = zeros[i] + " " + result
		} else if m.Fails && last > 0 {
			result = "_ " + result
		}
		results = append(results, result)
	}
	onError := "panic(" + err + ")"
	if m.Fails {
		onError = "return " + strings.Join(append(zeros, err), ", ")
	}
	call := target + "." + m.Name() + "(" + strings.Join(args, ", ") + ")"
	if len(results) > 0 {
		call = "return " + call
	}

	f.printf("func (%s %s) %s(%s) (%s) {\n", receiver, proxyType, m.Name(), strings.Join(params, ", "), strings.Join(results, ", "))
	f.printf("%s, %s := %s.%s.Get(%s)\n", target, err, receiver, field, args[m.Context])
	f.printf("if %s != nil {\n%s\n}\n%s\n}\n\n", err, onError, call)
}
