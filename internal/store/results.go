package store

import (
	"fmt"
	"reflect"

	"github.com/bean/bean/internal/hook"
	"github.com/bean/bean/internal/plan"
)

// unpack takes apart what a function returned that is called by reflection or has several results.
func (c *creation) unpack(p *product, returned any) (err error) {
	b, n := c.bean, c.bean.node
	results, reflected := returned.(results)
	if !reflected {
		results = []reflect.Value{reflect.ValueOf(returned)}
	}
	if n.CleansUp() {
		c.cleanUp = hook.CleanUp(results[len(results)-1].Interface())
	}
	// fill leaves a nil without hooks, so that the others can be closed.
	fill := func(value *product, owner *bean, v reflect.Value, what string) {
		value.raw, value.hooks = v.Interface(), hook.None
		switch {
		case owner.node.Explicit() || !hook.IsNil(value.raw):
			value.hooks = owner.hooksOf(value.raw)
		case err == nil && !owner.node.Dropped():
			err = hook.Step{Node: n, Action: b.ctor.Action}.Failed(hook.Reason(plan.ErrInvalid, fmt.Sprintf("it returned nil%s and no error", what)))
		}
	}
	switch n.Kind() {
	case plan.BeanNode:
		fill(p, b, results[0], "")
	case plan.CallNode:
		p.more = &trimmings{results: make([]product, len(b.makes))}
		for i, owner := range b.makes {
			_, result, path := owner.node.Pick()
			v := results[result]
			for _, field := range path {
				v = v.Field(field)
			}
			fill(&p.more.results[i], owner, v, " for "+owner.node.Name())
		}
	}
	return err
}
