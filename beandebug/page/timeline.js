// The start-up timeline: a row for each singleton that has begun to be built, and each Invoke that was called.

function timelineView(root) {
  const { length, pathTime } = data.timeline;
  const pauses = data.timeline.pauses ?? [];
  if (bars.length === 0) {
    show(root, html("p", { class: "empty" }, refused ? "The wiring was refused, so nothing was built." : "Nothing has been built yet."));
    return () => {};
  }

  const share = (ns) => `${(100 * ns) / (length || 1)}%`;
  const describe = (bar) => `${bar.stage} ${duration(bar.own)}${bar.running ? " so far" : ""}${bar.error ? ", failed" : ""}` +
    (bar.beans.length > 1 ? ", in one call" : "") +
    (bar.own < bar.took ? `, and ${duration(bar.took - bar.own)} in beans that it looked up` : "");

  const early = bars.filter((bar) => !bar.later);
  const rows = new Map([...new Set(early.flatMap((bar) => bar.beans))].map((b) => {
    const own = b.bars.filter((bar) => !bar.later);
    return [b, html("div", { class: ["row", own.some((bar) => bar.critical) && "critical", own.some((bar) => bar.error) && "failed"], "data-bean": b.id },
      html("span", { class: "name" }, beanLink(b)),
      html("span", { class: "number" }, duration(total(own))),
      html("span", { class: "track" }, own.map((bar) => html("i", {
        class: ["bar", bar.stage, bar.critical && "critical", bar.running && "unfinished", bar.error && "failed"],
        style: { left: share(bar.at), width: share(bar.took) },
        title: bar.error ?? describe(bar),
      }))))];
  }));

  const step = tickStep(length);
  const ticks = Array.from({ length: Math.floor((length * 0.94) / step) + 1 }, (_, i) =>
    html("span", { class: "tick", style: { left: share(i * step) } }, duration(i * step)));
  const cuts = pauses.map((p) => html("span", { class: "pause", style: { left: share(p.at) }, title: `${duration(p.took)} cut out` }));
  const list = html("div", { class: "rows" }, [...rows.values()]);
  list.style.setProperty("--tick", share(step));

  const figure = (value, label) => html("div", { class: "figure" }, html("b", {}, value), label);
  const steps = (title, list, more) => list.length > 0 && html("p", { class: "steps" }, html("b", {}, title),
    list.map((bar) => html("span", { class: "step" }, stageKey(bar), bar.beans.map((b, i) => [i > 0 && ", ", beanLink(b)]), " ", describe(bar))), more);
  const slowest = new Set([...criticalPath].sort((a, b) => b.own - a.own).slice(0, 10));
  const notable = criticalPath.filter((bar) => slowest.has(bar));
  const rest = criticalPath.length - notable.length;

  const order = html("select", { "aria-label": "Rows", change: arrangeRows },
    ["In order", "Slowest first", "Critical path only"].map((text) => html("option", {}, text)));
  const key = (kind, text = kind) => html("span", {}, html("i", { class: ["key", kind] }), text);
  const legend = html("span", { class: "legend" }, key("construct"), key("init"),
    bars.some((bar) => bar.stage === "invoke") && key("invoke"),
    key("start"), key("critical", "on the critical path"),
    bars.some((bar) => bar.error) && key("failed"),
    bars.some((bar) => bar.running) && key("unfinished", "still running"),
    pauses.length > 0 && key("cut", "time cut out"));
  const empty = html("p", { class: "empty" }, "No bean on the timeline matches the search.");
  show(root,
    html("div", { class: "overview" },
      html("div", { class: "figures" },
        figure(duration(length), data.state === "starting" ? "start-up so far" : "start-up"),
        figure(duration(pathTime), "critical path"),
        pauses.length > 0 && figure(duration(pauses.reduce((sum, p) => sum + p.took, 0)), "cut out: no timed step ran"),
        html("p", {}, "The critical path is the longest chain of steps that must wait for each other. With bean.Parallel, start-up can come down to it and no further.")),
      html("div", { id: "running" }, steps("Still running", bars.filter((bar) => bar.running))),
      html("div", { id: "path" }, steps("Critical path", notable, rest > 0 && html("small", {}, `and ${count(rest, "shorter step")}`)))),
    html("div", { class: "toolbar" }, order, html("span", { class: "spacer" }), legend),
    html("div", { class: "row axis" }, html("span", {}), html("span", {}), html("span", { class: "track" }, ticks, cuts)),
    list, empty,
    html("div", { class: "later" }, steps("After start-up", bars.filter((bar) => bar.later))));

  function arrangeRows() {
    const sorted = [...rows.keys()];
    if (order.selectedIndex === 1) sorted.sort((a, b) => b.time - a.time);
    show(list, sorted.map((b) => rows.get(b)));
    update();
  }
  function update() {
    for (const [b, row] of rows) row.hidden = !matches(b) || (order.selectedIndex === 2 && !row.classList.contains("critical"));
    empty.hidden = [...rows.values()].some((row) => !row.hidden);
    markSelected(rows);
  }
  return () => {
    update();
    rows.get(chosen.bean)?.scrollIntoView({ block: "nearest" });
  };
}

// tickStep returns a round length that divides the axis into at most eight parts.
function tickStep(length) {
  const least = Math.max(1, length / 8);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((n) => n * power).find((step) => step >= least);
}
