// The table of beans. Its rows are made once, and then only sorted and hidden.

function tableView(root) {
  const longest = Math.max(1, ...beans.map((b) => b.time));
  const distinct = (list, end) => new Set(list.map((a) => a[end])).size;
  const columns = [
    { title: "Bean", value: (b) => b.name, cell: (b) => [beanLink(b), (b.flags ?? []).map((f) => tag(f)), b.call && tag(`from ${b.call}`)] },
    { title: "Type", value: (b) => b.type, cell: (b) => html("code", { title: b.type }, b.type) },
    { title: "Module", value: (b) => b.module },
    { title: "Scope", value: (b) => b.scope, cell: (b) => (b.scope === "singleton" ? b.scope : tag(b.scope, "scope")) },
    { title: "State", value: (b) => b.state ?? "", cell: (b) => b.state && stateBadge(b.state) },
    { title: "Needs", number: true, value: (b) => distinct(b.needs, "head") },
    { title: "Needed by", number: true, value: (b) => distinct(b.neededBy, "tail") },
    {
      title: "Time", number: true, value: (b) => b.time,
      cell: (b) => b.bars.length > 0 && [duration(b.time), html("i", { class: "meter", style: { width: `${(70 * b.time) / longest}%` } })],
    },
    { title: "Source", value: (b) => b.source, cell: (b) => html("bdi", { dir: "ltr", title: b.source }, b.source) },
  ];
  const classOf = (c) => [c.title.toLowerCase().replace(" ", "-"), c.number && "number"];

  const rows = new Map(beans.map((b) => [b,
    html("tr", { "data-bean": b.id, title: b.description }, columns.map((c) => html("td", { class: classOf(c) }, (c.cell ?? c.value)(b)))),
  ]));
  const body = html("tbody", {}, [...rows.values()]);
  const heads = columns.map((c, i) => html("th", { class: classOf(c) }, html("button", { click: () => sortBy(i) }, c.title)));
  const empty = html("p", { class: "empty" }, beans.length ? "No bean matches the search." : "There are no beans.");
  show(root, html("table", {}, html("thead", {}, html("tr", {}, heads)), body), empty);

  // Clicks on a heading go through its natural order, the reverse, and the order of registration.
  function sortBy(i) {
    const { number, value } = columns[i];
    const cycle = number ? ["descending", "ascending"] : ["ascending", "descending"];
    const order = cycle[cycle.indexOf(heads[i].ariaSort) + 1] ?? null;
    for (const head of heads) head.ariaSort = head === heads[i] ? order : null;
    const compare = number ? (a, b) => a - b : new Intl.Collator(undefined, { numeric: true }).compare;
    const sign = { ascending: 1, descending: -1 }[order] ?? 0;
    show(body, [...beans].sort((a, b) => sign * compare(value(a), value(b))).map((b) => rows.get(b)));
  }

  return () => {
    for (const [b, row] of rows) row.hidden = !matches(b);
    empty.hidden = beans.some(matches);
    markSelected(rows);
    rows.get(chosen.bean)?.scrollIntoView({ block: "nearest" });
  };
}
