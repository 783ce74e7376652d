// Ties the views together. What the user chooses is kept in the address, so a link,
// a reload and the back button all lead to the same place.

const views = new Map([["table", tableView], ["graph", graphView], ["timeline", timelineView]]);
const updaters = new Map(); // a view is made when it is first shown

function choose(change) {
  Object.assign(chosen, change);
  const address = new URLSearchParams({ view: chosen.view });
  if (chosen.bean) address.set("bean", chosen.bean.key);
  if (chosen.search) address.set("search", chosen.search);
  if (chosen.focus !== crowded) address.set("focus", chosen.focus);
  if (`#${address}` !== location.hash) history["search" in change ? "replaceState" : "pushState"](null, "", `#${address}`);
  render();
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  chosen.view = views.has(address.get("view")) ? address.get("view") : refused ? "graph" : data.startErr ? "timeline" : "table";
  chosen.bean = byKey.get(address.get("bean")) ?? null;
  chosen.search = byId("search").value = address.get("search") ?? "";
  chosen.focus = address.has("focus") ? address.get("focus") === "true" : crowded;
  render();
}

function render() {
  const { view, bean, search } = chosen;
  for (const button of byId("views").children) {
    button.ariaPressed = button.dataset.view === view;
    byId(button.dataset.view).hidden = button.dataset.view !== view;
  }
  show(byId("summary"), stateBadge(data.state || "refused"),
    html("span", { id: "count" }, search && `${beans.filter(matches).length} of `, census(beans)),
    modules.length > 0 && html("span", {}, count(modules.length, "module")));

  byId("detail").hidden = !bean;
  if (bean) showDetail(byId("detail"), bean);
  if (!updaters.has(view)) updaters.set(view, views.get(view)(byId(view)));
  updaters.get(view)();
}

const notice = (title, ...articles) => html("details", { open: "" }, html("summary", {}, title), html("div", {}, articles));
const article = (message, about) => html("article", {}, html("pre", {}, message), about.map(beanLink));
show(byId("problems"),
  data.problems && notice(`The wiring was refused: ${count(data.problems.length, "problem")}`,
    data.problems.map((p) => article(p.message, (p.boxes ?? []).map((i) => boxes[i])))),
  data.startErr && notice("Start-up failed", article(data.startErr, beans.filter((b) => b.bars.some((bar) => bar.error)))),
  data.exitCause && notice("The container was told to exit", article(data.exitCause, [])));
byId("problems").hidden = !byId("problems").hasChildNodes();

byId("summary").title = `As of ${new Date(data.taken).toLocaleString()}`;
byId("exports").hidden = !location.protocol.startsWith("http");
for (const link of byId("exports").children) {
  const query = new URLSearchParams(location.search);
  query.set("format", link.dataset.format);
  query.set("lookups", "true");
  link.href = `?${query}`;
}

byId("search").oninput = (e) => choose({ search: e.target.value });
document.addEventListener("click", (e) => {
  const { view, bean } = e.target.closest("[data-view], [data-bean]")?.dataset ?? {};
  if (view) choose({ view });
  if (bean) choose({ bean: boxes[bean] });
});
document.addEventListener("keydown", (e) => {
  const searching = e.target === byId("search");
  if (e.key === "/" && !searching) {
    e.preventDefault();
    byId("search").select();
  } else if (e.key === "Escape" && !(searching && chosen.search)) {
    choose({ bean: null });
  } else if (e.key === "Enter" && searching) {
    choose({ bean: byKey.get(chosen.search) ?? beans.find(matches) ?? null });
  } else if ((e.key === "Enter" || e.key === " ") && e.target.matches("g[role=button]")) {
    // The click draws the graph anew, so the focus has to find its element again.
    const { bean, module } = e.target.dataset;
    e.target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    [...byId("scene").querySelectorAll("g")].find((g) => g.dataset.bean === bean && g.dataset.module === module)?.focus();
  }
});
addEventListener("popstate", readAddress);
readAddress();
