package eval

import (
	"slices"

	"github.com/bean/bean/cmd/beanvet/internal/ir"
)

// exec runs a statement. Only an Assign has a value.
func (fr *frame) exec(n *ir.Node) Value {
	switch n.Op {
	case ir.Block:
		fr.block(n)
	case ir.Assign:
		return fr.assign(fr.eval(n.Args[0]), n.Args[1:])
	case ir.If:
		fr.branch(fr.eval(n.Args[0]), func() { fr.eval(n.Args[1]) }, func() { fr.eval(n.Args[2]) })
	case ir.For:
		fr.loop(n)
	case ir.Range:
		fr.iterate(n)
	case ir.Jump:
		if fr.jumps == nil {
			fr.jumps = map[int64][]*state{}
		}
		fr.jumps[n.N] = append(fr.jumps[n.N], fr.state)
		fr.exits, fr.state = fr.exits+1, nil
	case ir.Return:
		if result := fr.eval(n.Args[0]); fr.state != nil {
			fr.returns = append(fr.returns, exit{fr.live, result})
			fr.exits, fr.state = fr.exits+1, nil
		}
	case ir.Abandon:
		fr.state = nil
	}
	return unknown()
}

func (fr *frame) block(n *ir.Node) {
	entry, exits := fr.live, fr.exits
	for _, s := range n.Args {
		fr.eval(s)
	}
	jumped := fr.jumps[n.N]
	for _, s := range slices.Backward(jumped) {
		fr.state = join(s.live, s, fr.state)
	}
	delete(fr.jumps, n.N)
	if fr.exits -= len(jumped); fr.exits == exits && fr.state != nil {
		fr.live = entry // all ways have met again
	}
}

func (fr *frame) assign(v Value, targets []*ir.Node) Value {
	for i, target := range targets {
		switch {
		case fr.state == nil:
		case len(targets) == 1:
			fr.store(target, v)
		default:
			fr.store(target, index(v, Int(i)))
		}
	}
	return v
}

// branch runs then where cond holds and otherwise where it does not.
func (fr *frame) branch(cond Value, then, otherwise func()) {
	switch {
	case fr.state == nil:
	case cond == Bool(true):
		then()
	case cond == Bool(false):
		otherwise()
	default:
		before, exits := fr.state, fr.exits
		fr.state = &state{slices.Clone(before.vars), and(before.live, cond)}
		then()
		taken := fr.state
		fr.state = &state{before.vars, and(before.live, not(cond))}
		otherwise()
		if fr.state = join(cond, taken, fr.state); fr.exits == exits && fr.state != nil {
			fr.live = before.live // a way that was abandoned does not count
		}
	}
}

// join merges two ways to one point, which cond tells apart.
func join(cond Value, a, b *state) *state {
	if a == nil {
		return b
	}
	if b != nil {
		for i := range a.vars {
			a.vars[i] = choose(cond, a.vars[i], b.vars[i])
		}
		a.live = or(a.live, b.live)
	}
	return a
}

// loop runs a For, round by round for as long as its condition is known.
func (fr *frame) loop(n *ir.Node) {
	for round := 0; fr.state != nil; round++ {
		switch cond := fr.eval(n.Args[0]); {
		case cond == Bool(false):
			return
		case cond != Bool(true) || round == maxRounds || fr.steps > maxSteps:
			fr.anyRounds(n)
			return
		}
		fr.eval(n.Args[1])
	}
}

// anyRounds stands for an unknown number of rounds of a For or a Range. It runs
// the body once, for the containers in it and the ways out of it.
func (fr *frame) anyRounds(n *ir.Node) {
	fr.eval(n.Args[2])
	fr.branch(unknown(), func() {
		fr.assign(unknown(), n.Args[3:])
		fr.eval(n.Args[1])
		fr.state = nil
	}, func() {})
}

func (fr *frame) iterate(n *ir.Node) {
	over := fr.eval(n.Args[0])
	count, isCount := over.(Int)
	if !isCount || count > maxRounds {
		fr.rounds(n, listOf(over).Items, Int(0))
		return
	}
	for i := range count {
		fr.round(n, i, Nil{})
	}
}

// rounds runs a Range over items, the first of which has the index i.
func (fr *frame) rounds(n *ir.Node, items []Value, i Value) {
	for _, item := range items {
		splice, isSplice := item.(Splice)
		if !isSplice {
			fr.round(n, i, item)
			if known, ok := i.(Int); ok {
				i = known + 1
			} else {
				i = unknown()
			}
			continue
		}
		if c, ok := splice.Of.(*Choice); ok {
			fr.branch(c.Cond, func() { fr.rounds(n, listOf(c.Then).Items, i) }, func() { fr.rounds(n, listOf(c.Else).Items, i) })
		} else {
			fr.anyRounds(n)
		}
		i = unknown()
	}
}

func (fr *frame) round(n *ir.Node, key, elem Value) {
	if fr.steps > maxSteps {
		escape(elem)
		fr.eval(n.Args[2])
		return
	}
	fr.assign(&record{[]Value{key, elem}}, n.Args[3:])
	fr.eval(n.Args[1])
}
