// The snapshot, linked up, and what every view uses. The scripts are joined into one module.

const data = JSON.parse(document.getElementById("data").textContent);
const refused = !data.state;

const boxes = (data.beans ?? []).map((b, id) => ({ ...b, id, module: b.module ?? "", invoke: b.flags?.includes("invoke"), faulty: b.faulty || b.state === "failed", needs: [], neededBy: [], bars: [], time: 0 }));
const beans = boxes.filter((b) => !b.standIn);
const modules = [...new Set(beans.map((b) => b.module).filter(Boolean))];

// A crowded graph begins with its modules closed, and shows a selected bean with its neighbours only.
const crowded = boxes.length > 60;

const arrows = (data.arrows ?? []).map((a) => ({ ...a, tail: boxes[a.tail], head: boxes[a.head] }));
for (const a of arrows) {
  a.deferred = a.kind === "provider" || a.kind === "resolver";
  a.tail.needs.push(a);
  a.head.neededBy.push(a);
}

const bars = (data.timeline.bars ?? []).map((b) => ({ ...b, beans: [b.box, ...(b.shared ?? [])].map((i) => boxes[i]) }));
for (const bar of bars) {
  for (const b of bar.beans) {
    b.bars.push(bar);
    b.time += bar.own;
    if (bar.error) b.faulty = true;
  }
}
const criticalPath = (data.timeline.path ?? []).map((i) => bars[i]);
for (const bar of criticalPath) bar.critical = true;

// A key names a box in the address. Refused wiring can use a name twice.
const byKey = new Map();
for (const b of boxes) {
  for (b.key = b.name; byKey.has(b.key); ) b.key += "'";
  byKey.set(b.key, b);
  b.words = [b.name, b.type, b.package, b.module, b.scope, b.state, b.faulty && !refused ? "failed" : "", b.description, b.source, b.call, b.aliases, b.qualifiers, b.flags]
    .flat().join("\n").toLowerCase();
}

// What the user has chosen. Only choose, in main.js, changes it.
const chosen = { view: "table", bean: null, search: "", focus: false };

function matches(b) {
  return chosen.search.toLowerCase().split(/\s+/).every((word) => b.words.includes(word));
}

const byId = (id) => document.getElementById(id);

// html and svg make an element. A string among the children becomes a text node, never markup.
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(byId("canvas").namespaceURI, tag), attributes, children);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name === "style") Object.assign(element.style, value);
    else if (name === "class") element.setAttribute(name, [value].flat().filter(Boolean).join(" "));
    else if (value != null) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) element.append(child);
  return element;
}

function show(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

function beanLink(b) {
  return html("button", { class: ["link", b.faulty && "faulty"], "data-bean": b.id, title: b.name }, b.name);
}

const tag = (text, kind) => html("span", { class: ["tag", kind] }, text);
const stageKey = (bar) => html("i", { class: ["key", bar.stage, bar.error && "failed"] });
const stateBadge = (state) => html("span", { class: ["state", state] }, state);
const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const total = (list) => list.reduce((sum, bar) => sum + bar.own, 0);
const siblings = (b) => (b.call ? beans.filter((other) => other.call === b.call && other !== b) : []);

// census counts the Invokes apart, since they are no beans.
function census(list) {
  const invokes = list.filter((b) => b.invoke).length;
  return [(invokes < list.length || !invokes) && count(list.length - invokes, "bean"), invokes && count(invokes, "Invoke")].filter(Boolean).join(", ");
}

function duration(ns) {
  const units = [[3.6e12, "h"], [6e10, "min"], [1e9, "s"], [1e6, "ms"], [1e3, "µs"]];
  const [size, unit] = units.find(([size]) => ns >= size) ?? [1, "ns"];
  return ns ? `${Number((ns / size).toPrecision(3))} ${unit}` : "0";
}

function markSelected(rows) {
  for (const [b, row] of rows) row.classList.toggle("selected", b === chosen.bean);
}
