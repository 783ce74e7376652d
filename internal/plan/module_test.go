package plan_test

import (
	"testing"

	"github.com/bean/bean/internal/plan"
)

func TestWhoSeesAPrivateBean(t *testing.T) {
	secret, user := provide[*Disk](private), app[Store]()
	shared := module("shared", user)
	check(t, argsOf("app"), []row{
		{"its module", parts{module("m", secret, user)}, "disk"},
		{"a module within", parts{module("m", secret, module("n", user))}, "disk"},
		{"not the one around", parts{module("m", module("n", secret), user)}, "not found(app)"},
		{"not one of the same name", parts{module("m", secret), module("m", user)}, "not found(app)"},
		{"not by name", parts{module("m", secret), app[Store](arg(0, named("disk")))}, "not found(app)"},
		{"not a child", parts{module("m", secret), child, module("m", user)}, "not found(app)"},
		{"each module that includes the bean", parts{module("m", secret), module("n", secret, user)}, "disk"},
		{"or the asker", parts{module("m", user), module("n", secret, user)}, "disk"},
		{"or the asker's module", parts{shared, module("n", secret, shared)}, "disk"},
		{"it needs a module", parts{secret}, "invalid(disk)"},
		{"without which the top level does not see it", parts{secret, override(supply[*Disk]()), provide[*Fake](), user}, "fake"},
		{"though modules do", parts{secret, module("m", user)}, "invalid(disk)"},
		{"unless another bean matches", parts{secret, override(supply[*Disk]()), provide[*Fake](), module("m", user)}, "fake"},
	})
}

func TestThePrivateBeanOfTheInnermostModuleBreaksATie(t *testing.T) {
	shared, user := provide[*Disk](name("shared")), app[*Disk]()
	own := func(id string, opts ...option) plan.Part { return provide[*Disk](append(opts, name(id), private)...) }
	check(t, argsOf("app"), []row{
		{"against a public one", parts{shared, module("m", own("m"), user)}, "m"},
		{"from which it is made", parts{shared, module("m", own("m", takes[*Disk]), user)}, "m"},
		{"against an outer module's", parts{shared, module("m", own("m"), module("n", own("n", takes[*Disk]), user))}, "n"},
		{"the nearest that has one", parts{shared, module("m", own("m"), module("n", user))}, "m"},
		{"among primaries", parts{provide[*Disk](primary), module("m", own("m", primary), user)}, "m"},
		{"not two of one module", parts{module("m", own("a"), own("b"), user)}, "ambiguous(app)"},
		{"nor of two that are as near", parts{module("m", own("m"), user), module("n", own("n"), user)}, "ambiguous(app)"},
		{"nor a public one of the module", parts{shared, module("m", provide[*Disk](), user)}, "ambiguous(app)"},
	})
}
