package shop

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/bean/bean"
)

// AwkwardTexts returns texts that mean something in DOT, Mermaid, JSON or HTML.
func AwkwardTexts() []string {
	return []string{
		`say "hi" 'there'`,
		"two\nlines",
		`<b>bold</b> <-chan`,
		`</script><!-- <img>`,
		`Map[string,[]*T]{a|b}`,
		`C:\new\N\G\l\`,
		`&amp; &lt; &#65; #quot; #35;`,
		`"]; n0 -> n1; ["`,
		`{{data}} {{script}}`,
		"`code` **bold** _it_",
		`$$x^2$$ fa:fa-car`,
		`%%{init: {}}%% note`,
		`direction TB`,
		`style n0 fill:#f00;`,
		`1. www.shop.test`,
		`- item`,
		`end`,
		`__proto__`,
		`Größe 注文 ﬂ°°60¶ß`,
	}
}

// Awkward has a chain of beans, each with one of the texts as its name, its
// description and the name of its module. Their type has type arguments.
func Awkward(texts ...string) (parts []bean.Part) {
	for i, text := range texts {
		parts = append(parts, bean.Module(text, bean.Provide(New[Cache[map[string]<-chan *Product], context.Context](1),
			bean.WithName(text), bean.WithDescription(text), bean.WithDependsOn(texts[max(0, i-1):i]...))))
	}
	return parts
}

// Large has n beans, named from bean000 on, in modules of the given size, or in
// none if that is 0. Each depends on up to three earlier ones, mostly of its own module.
func Large(n, moduleSize int) (parts []bean.Part) {
	random := rand.New(rand.NewPCG(1, 2))
	name := func(i int) string { return fmt.Sprintf("bean%03d", i) }
	for i := range n {
		first := 0
		if moduleSize > 0 {
			first = i - i%moduleSize
		}
		var needs []string
		for range min(i, 1+random.IntN(3)) {
			if random.IntN(10) > 0 && i > first {
				needs = append(needs, name(first+random.IntN(i-first)))
			} else {
				needs = append(needs, name(random.IntN(1+random.IntN(i))))
			}
		}
		part := bean.Provide(New[Product, context.Context](time.Duration(1+200/(1+random.IntN(100)))),
			bean.WithName(name(i)), bean.WithDependsOn(needs...))
		if moduleSize > 0 {
			part = bean.Module(fmt.Sprintf("module%02d", i/moduleSize), part)
		}
		parts = append(parts, part)
	}
	return parts
}
