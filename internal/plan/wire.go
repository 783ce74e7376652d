package plan

// wire places every node in its scope, and binds all that it asks for.
func (b *builder) wire() {
	for _, n := range b.nodes {
		if n.kind != ResultNode { // which is where its call is
			b.placeInScope(n)
			b.expected += len(n.dependsOn) + len(n.params())
		}
	}
	for _, n := range b.nodes {
		if n.isDead() {
			continue
		}
		b.wireCreation(n)
		b.checkOptions(n)
		b.noteNeeds(n)
	}
	b.wireDecorators()
}

// wireCreation binds what the node's own definition asks for.
func (b *builder) wireCreation(n *Node) {
	if n.kind == ResultNode {
		return
	}
	asks := query{holder: n, module: n.sight(), explicit: n.explicit}
	params := n.params()
	n.wired, n.arity = b.take(len(n.dependsOn)+len(params)), int32(len(params))
	for i, name := range n.dependsOn {
		q := asks
		q.name, n.wired[i].site = name, site{role: dependsOnSite}
		b.bind(&n.wired[i], q)
	}

	stated := n.def.stated()
	for i, t := range params {
		q, arg := asks, &n.wired[len(n.dependsOn)+i]
		q.typ, arg.site = t, site{role: argumentSite, index: int32(i)}
		if len(stated.argNames) == len(params) && stated.argNames[i] != "_" {
			q.field = stated.argNames[i]
		}
		var s Selection
		s.optional = i == len(params)-1 && n.signature != nil && n.signature.Variadic
		for j := range n.def.args {
			if selected := &n.def.args[j]; selected.index == i {
				s.merge(selected.Selection)
			}
		}
		b.bindParam(arg, q, s)
	}

	b.wireSetters(n, n, asks, 0)
	for position, result := range n.results {
		if !result.dropped {
			b.wireSetters(n, result, asks, position)
		}
	}
	n.takesHooks, b.hooks = b.hooks, false
}

// wireSetters gives n the setters of owner, which is n or one of its results.
func (b *builder) wireSetters(n, owner *Node, asks query, position int) {
	for _, a := range owner.attachments {
		if a.Role == SetterRole {
			setter := b.inject(a.Impl, a.from.Params, a.from.Selection, site{role: setterSite, index: int32(len(n.setters))}, asks)
			setter.position, setter.skipped = position, len(setter.args) == 1 && setter.args[0].form == Absent
			n.edit().setters = append(n.edit().setters, setter)
		}
	}
}

func (b *builder) inject(impl any, params []Type, s Selection, at site, q query) *Injection {
	inj := &Injection{impl: impl, args: b.take(len(params))}
	for i, t := range params {
		q.typ, inj.args[i].site = t, at
		b.bindParam(&inj.args[i], q, s)
	}
	return inj
}

// noteNeeds records what follows from the bindings just made for n, and reports what is wrong with it.
func (b *builder) noteNeeds(n *Node) {
	n.looksUp, b.looksUp, b.hooks = n.looksUp || b.looksUp, false, false
	b.reportRefusals(n)
}
