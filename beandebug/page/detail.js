// The panel about the selected bean.

function showDetail(root, b) {
  const section = (title, id, items) => items.length > 0 && html("section", { id }, html("h3", {}, title), html("ul", {}, items));
  const item = (main, ...notes) => html("li", {}, html("span", {}, main), html("small", {}, notes.filter(Boolean).join(" · ")));
  const how = (a) => [a.site?.startsWith(a.kind) || (a.site && a.kind === "argument") ? "" : a.kind, a.site, a.optional && "optional", a.undecorated && "undecorated"];
  const arrowTo = (end) => (a) => item([beanLink(a[end]), a.fault && tag(a.fault, "faulty"), a[end].standIn && !a.fault && tag(a[end].standIn)], ...how(a));
  const noBean = (e) => item([html("code", {}, e.type), e.kind !== "container" && tag("none")], ...how(e));

  const facts = [
    ["State", b.state && stateBadge(b.state)],
    ["Scope", b.scope],
    ["Module", b.module],
    ["Source", b.source],
    ["Result of", b.call],
    ["Overrides", b.overrides],
    ["Aliases", b.aliases?.join(", ")],
    ["Qualifiers", b.qualifiers?.join(", ")],
    ["Flags", b.flags?.map((f) => tag(f))],
    ["Order", b.order?.toString()],
    ["Phase", b.phase],
    ["Package", b.package],
  ].filter(([, value]) => value);
  const chain = chainTo(b);

  show(root,
    html("button", { class: "close", "aria-label": "Close", click: () => choose({ bean: null }) }, "×"),
    html("h2", {}, b.name),
    html("code", { class: "type" }, b.standIn ?? b.type),
    b.description && html("p", { class: "description" }, b.description),
    (data.problems ?? []).filter((p) => p.boxes?.includes(b.id)).map((p) => html("pre", {}, p.message)),
    b.bars.map((bar) => bar.error && html("pre", {}, bar.error)),
    html("dl", {}, facts.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)])),
    html("section", { id: "why" }, html("h3", {}, "Why it is here"),
      html("p", {}, chain.length > 1 ? chain.map((link, i) => [i > 0 && " → ", beanLink(link)]) : whyAlone(b))),
    section("Made by the same call", "siblings", siblings(b).map((other) => item(beanLink(other), other.type))),
    section([html("i", { class: "key needs" }), "Needs"], "needs", [...b.needs.map(arrowTo("head")), ...(b.dependencies ?? []).map(noBean)]),
    section([html("i", { class: "key needed" }), "Needed by"], "needed-by", b.neededBy.map(arrowTo("tail"))),
    section("Time", "times", b.bars.map((bar) =>
      item([stageKey(bar), bar.stage, bar.error && tag("failed", "faulty"), bar.critical && tag("critical path", "critical")], duration(bar.own), bar.running && "so far"))),
    section("Hooks", "hooks", (b.hooks ?? []).map((h) => item(html("code", {}, h.name), h.kind))));
}

const whyAlone = (b) => (b.invoke ? "It is an Invoke: start-up calls it once, and it is no bean." : "No other bean depends on it.");

// A bean that is only built when it is needed, and has not been, explains nothing.
const isIdle = (b) => b.state === "new" && !b.invoke && b.flags?.some((f) => f === "lazy" || f === "explicit");

// chainTo returns a shortest chain of dependencies that ends at b, from a bean that
// nothing needs or, if only a cycle or an idle bean leads to b, from as far away as there is.
function chainTo(b) {
  const next = new Map([[b, null]]);
  let top = b;
  for (top of next.keys()) {
    if (top.neededBy.length === 0 && !isIdle(top)) break;
    for (const { tail } of top.neededBy) if (!next.has(tail)) next.set(tail, top);
  }
  const chain = [];
  for (; top; top = next.get(top)) chain.push(top);
  return chain;
}
