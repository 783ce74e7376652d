package bean

import (
	"maps"
	"slices"
)

// Child is like [New], for a container that also sees c's beans. Its own beans
// win over them, and c never sees its beans.
//
// The child has a lifecycle of its own, except that c closes it before c stops.
// It inherits c's scopes, profiles, timeouts, logger and observers.
func (c *Container) Child(parts ...Part) (*Container, error) {
	child, err := newContainer(c, callSite(), parts)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing != nil {
		return nil, errClosed()
	}
	if c.children == nil {
		c.children = map[*Container]int{}
	}
	c.births++
	c.children[child] = c.births
	return child, nil
}

func (c *Container) inherit(parent *Container) {
	c.parent, c.waits, c.settings = parent, parent.waits, parent.settings
	// A scope that the child opens has the parent's slots first. Singletons are kept apart.
	c.scopes = slices.Clone(parent.scopes)
	c.layout(Singleton).slots = 0
}

// descendsFrom reports whether c is ancestor, or a child of it at any depth.
func (c *Container) descendsFrom(ancestor *Container) bool {
	for c != nil && c != ancestor {
		c = c.parent
	}
	return c != nil
}

// childList returns the children that are not closed, newest first.
func (c *Container) childList() []*Container {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.SortedFunc(maps.Keys(c.children), func(a, b *Container) int { return c.children[b] - c.children[a] })
}

func (c *Container) closeChildren(t *teardown) {
	for _, child := range c.childList() {
		t.fail(child.shutDown(t.ctx, t.limit))
	}
}

func (c *Container) leaveParent() {
	if p := c.parent; p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.children, c)
	}
}
