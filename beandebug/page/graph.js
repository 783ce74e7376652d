// The dependency graph. A module is a frame around its beans or, when closed, one box.

const fewArrows = 200; // beyond this, arrows are faint unless they are selected

function graphView(root) {
  const camera = cameraFor(byId("canvas"), byId("scene"));
  const opened = new Set(crowded && modules.length > 1 ? boxes.filter((b) => b.faulty).map((b) => b.module) : modules);
  let drawn = {};

  function setOpen(names, open) {
    for (const name of names) opened[open ? "add" : "delete"](name);
    draw(true);
    if (names.length === 1) camera.reveal(drawn.layout.frames.get(names[0]));
  }
  byId("expand").onclick = () => setOpen(modules, true);
  byId("collapse").onclick = () => setOpen(modules, false);
  byId("focus").onclick = () => choose({ focus: !chosen.focus });
  byId("expand").hidden = byId("collapse").hidden = modules.length === 0;

  function draw(refit) {
    const { bean, search } = chosen;
    const near = bean && new Set([bean, ...siblings(bean), ...bean.needs.map((a) => a.head), ...bean.neededBy.map((a) => a.tail)]);
    const focused = chosen.focus ? bean : null;
    const shown = focused ? boxes.filter((b) => near.has(b)) : boxes;
    const links = focused ? arrows.filter((a) => a.tail === bean || a.head === bean) : arrows;
    const isOpen = (name) => Boolean(focused) || !name || opened.has(name);
    // Among its neighbours a bean stands alone, and a module can be both above and below it.
    const side = (b) => (b.needs.some((a) => a.head === bean) ? "above " : "below ");
    const groupOf = (b) => (!focused ? b.module : b.module && b !== bean ? side(b) + b.module : "");
    const key = String(focused?.id ?? modules.map(isOpen)); // all that the layout depends on
    const layout = key === drawn.key ? drawn.layout : layOut(shown, links, groupOf, isOpen, focused ? 64 : 34);
    const { frames, places, size, bundles } = layout;

    const faded = (b) => !near?.has(b) && (search ? !matches(b) : Boolean(bean));
    for (const b of bundles) {
      b.role = roleOf(b);
      b.shape = arrowShape(b);
    }
    const toggle = (frame) => () => focused || setOpen([frame.name], !frame.open);
    const traced = (shape, r) => fill(shape, { pointerenter: () => trace(bundles, r), pointerleave: () => trace(bundles, null) }, []);
    const boxShapes = (dim) => [
      [...frames.values()].filter((f) => !f.open && f.beans.every(faded) === dim).map((f) => traced(closedModule(f, toggle(f), dim), f)),
      shown.filter((b) => isOpen(b.module) && faded(b) === dim).map((b) => traced(beanShape(b, places.get(b), dim), places.get(b))),
    ];
    show(byId("scene"), // from back to front
      [...frames.values()].filter((f) => f.open).map((f) => openModule(f, toggle(f))),
      bundles.filter((b) => !b.role).map((b) => b.shape),
      boxShapes(true),
      bundles.filter((b) => b.role).map((b) => b.shape),
      boxShapes(false));
    root.classList.toggle("busy", bundles.length > fewArrows / 5);
    root.classList.toggle("dense", bundles.length > fewArrows);
    root.classList.toggle("selecting", Boolean(bean));
    for (const entry of root.querySelectorAll("[data-explains]")) entry.hidden = !byId("scene").querySelector(entry.dataset.explains);

    camera.frame(size, refit || focused !== drawn.focused);
    drawn = { key, layout, focused, bean };
  }

  return () => {
    const { bean, focus } = chosen;
    const moved = bean && !focus && (bean !== drawn.bean || drawn.focused);
    if (moved) opened.add(bean.module);
    byId("focus").hidden = !bean;
    byId("focus").ariaPressed = focus;
    byId("expand").disabled = byId("collapse").disabled = Boolean(bean && focus);
    draw(!drawn.layout);
    if (moved) camera.reveal(drawn.layout.places.get(bean));
  };
}

// trace brings out the arrows of the rectangle under the pointer.
function trace(bundles, r) {
  for (const { from, to, shape, role } of bundles) {
    if (role) continue;
    shape.classList.toggle("needs", from === r);
    shape.classList.toggle("needed", to === r);
  }
}

const ruler = document.createElement("canvas").getContext("2d");
const textWidth = (text) => {
  ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
};
const caption = (text) => {
  const letters = [...text.replace(/\s+/g, " ")];
  return letters.length > 36 ? letters.slice(0, 35).join("") + "…" : letters.join("");
};
const boxCaption = (b) => caption(b.standIn && b.faulty ? `missing: ${b.name}` : b.name);
const moduleTitle = (frame) => `${frame.open ? "▾" : "▸"} ${caption(frame.name)}`;

// layOut places the boxes, and leads the arrows around them and around the modules' titles.
function layOut(shown, links, groupOf, isOpen, gapY) {
  const { frames, places, size } = placeGraph(shown, links, groupOf, isOpen, gapY);
  const bundles = bundle(links, places);
  const titles = [...frames.values()].filter((f) => f.open).map((f) => ({ x: f.x + 12, y: f.y + 10, w: textWidth(moduleTitle(f)) - 6, h: 8 }));
  route(bundles, [...new Set(places.values()), ...titles], size).forEach((path, i) => (bundles[i].path = path));
  return { frames, places, size, bundles };
}

// placeGraph returns the rectangle of each group, and of each bean: its own, or its
// closed module's. A bean that is in no group stands among the groups.
function placeGraph(shown, links, groupOf, isOpen, gapY) {
  const [padding, heading] = [14, 42];
  const frames = new Map();
  const places = new Map();
  const frameOf = new Map();
  for (const b of shown) {
    const group = groupOf(b);
    if (group && !frames.has(group)) frames.set(group, { name: b.module, open: isOpen(b.module), beans: [] });
    frameOf.set(b, frames.get(group));
    frameOf.get(b)?.beans.push(b);
    places.set(b, isOpen(b.module) ? { w: (b.width ??= textWidth(boxCaption(b)) + 22), h: 28, radius: b.invoke ? 0 : 6 } : frameOf.get(b));
  }
  for (const frame of frames.values()) {
    const titleWidth = textWidth(caption(frame.name)) + 44;
    if (!frame.open) {
      Object.assign(frame, { w: Math.max(frame.beans.some((b) => b.invoke) ? 200 : 150, titleWidth), h: 46 });
      continue;
    }
    const inside = links.filter((a) => frameOf.get(a.tail) === frame && frameOf.get(a.head) === frame);
    frame.inner = arrange(frame.beans.map((b) => places.get(b)), inside.map((a) => [places.get(a.tail), places.get(a.head)]), 28, 36);
    Object.assign(frame, { w: Math.max(frame.inner.w + 2 * padding, titleWidth), h: frame.inner.h + heading + padding });
  }
  const outer = (b) => frameOf.get(b) ?? places.get(b);
  const items = [...new Set(shown.map(outer))];
  const size = widen(items, arrange(items, links.map((a) => [outer(a.tail), outer(a.head)]), 30, gapY));
  for (const frame of frames.values()) {
    for (const b of frame.open ? frame.beans : []) {
      places.get(b).x += frame.x + (frame.w - frame.inner.w) / 2;
      places.get(b).y += frame.y + heading;
    }
  }
  return { frames, places, size };
}

// bundle makes one arrow of all that join the same two rectangles.
function bundle(links, places) {
  const byEnds = new Map();
  for (const a of links) {
    const [from, to] = [places.get(a.tail), places.get(a.head)];
    if (from === to && from.beans) continue;
    if (!byEnds.has(from)) byEnds.set(from, new Map());
    if (!byEnds.get(from).has(to)) byEnds.get(from).set(to, { from, to, arrows: [] });
    byEnds.get(from).get(to).arrows.push(a);
  }
  return [...byEnds.values()].flatMap((m) => [...m.values()]);
}

function roleOf({ arrows }) {
  const any = (test) => arrows.some(test);
  return any((a) => a.fault) ? "faulty" : any((a) => a.tail === chosen.bean) ? "needs" : any((a) => a.head === chosen.bean) ? "needed" : "";
}

function arrowShape({ path, arrows, role }) {
  return svg("path", {
    class: ["arrow", role, arrows.every((a) => a.deferred) && "deferred", arrows.every((a) => a.undecorated) && "undecorated"],
    d: path,
    style: { strokeWidth: (role ? 1.8 : 1.1) + Math.log10(arrows.length) },
  });
}

const control = (r, attributes, ...children) =>
  svg("g", { transform: `translate(${r.x} ${r.y})`, role: "button", tabindex: 0, ...attributes },
    svg("rect", { width: r.w, height: r.h, rx: r.radius ?? 10 }), children);

function beanShape(b, r, faded) {
  const classes = ["node", b === chosen.bean && "selected", faded && "faded", b.faulty && "faulty", b.invoke && "invoke",
    chosen.bean?.call && b.call === chosen.bean.call && b !== chosen.bean && "sibling",
    b.standIn ? "stand-in" : b.scope !== "singleton" && "scoped", chosen.search && matches(b) && "match"];
  return control(r, { class: classes, "data-bean": b.id },
    svg("text", { x: r.w / 2, y: 18.5, "text-anchor": "middle" }, boxCaption(b)),
    svg("title", {}, `${b.name}\n${b.standIn ?? `${b.type}, ${b.scope}`}${b.call ? `\na result of ${b.call}` : ""}`));
}

function openModule(frame, click) {
  return control(frame, { class: "module open", "aria-expanded": true, "data-module": frame.name, click },
    svg("text", { x: 12, y: 19 }, moduleTitle(frame)));
}

function closedModule(frame, click, faded) {
  const found = chosen.search ? frame.beans.filter(matches).length : 0;
  const time = total([...new Set(frame.beans.flatMap((b) => b.bars))]);
  const classes = ["module closed", faded && "faded", found && "match", frame.beans.some((b) => b.faulty) && "faulty"];
  const facts = found ? `${found} of ${frame.beans.length} match` : census(frame.beans) + (time ? ` · ${duration(time)}` : "");
  return control(frame, { class: classes, "aria-expanded": false, "data-module": frame.name, click },
    svg("text", { x: 12, y: 19 }, moduleTitle(frame)),
    svg("text", { x: 12, y: 36, class: "facts" }, facts));
}

// cameraFor pans and zooms the scene. Until the user does, it keeps the whole in view.
function cameraFor(canvas, scene) {
  const margin = 24;
  const legible = 0.75;
  let [x, y, scale, size, fitted] = [0, 0, 1, { w: 0, h: 0 }, true];
  const viewport = () => canvas.getBoundingClientRect();
  function apply() {
    scene.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    scene.style.setProperty("--scale", scale);
  }
  const scaleFor = (r) => Math.max(0.02, Math.min(1.15, (viewport().width - 2 * margin) / r.w, (viewport().height - 2 * margin) / r.h));

  function centreOn(r, newScale) {
    scale = newScale;
    x = viewport().width / 2 - ((r.x ?? 0) + r.w / 2) * scale;
    y = viewport().height / 2 - ((r.y ?? 0) + r.h / 2) * scale;
    fitted = r === size;
    apply();
  }
  const fit = () => centreOn(size, scaleFor(size));
  function zoom(factor, atX = viewport().width / 2, atY = viewport().height / 2) {
    factor = Math.max(0.02, Math.min(3, scale * factor)) / scale;
    [x, y, scale, fitted] = [atX - (atX - x) * factor, atY - (atY - y) * factor, scale * factor, false];
    apply();
  }

  byId("fit").onclick = fit;
  byId("zoom-in").onclick = () => zoom(1.4);
  byId("zoom-out").onclick = () => zoom(1 / 1.4);
  new ResizeObserver(() => fitted && fit()).observe(canvas);
  canvas.addEventListener("wheel", (e) => {
    e.preventDefault();
    zoom(Math.exp(-e.deltaY * (e.deltaMode ? 0.04 : 0.002)), e.clientX - viewport().left, e.clientY - viewport().top);
  }, { passive: false });

  let grip = null;
  canvas.onpointerdown = (e) => (grip = { x: e.clientX, y: e.clientY, dragging: false });
  canvas.onpointermove = (e) => {
    if (!grip || !e.buttons || (!grip.dragging && Math.hypot(e.clientX - grip.x, e.clientY - grip.y) < 4)) return;
    canvas.setPointerCapture(e.pointerId);
    [x, y, fitted] = [x + e.clientX - grip.x, y + e.clientY - grip.y, false];
    grip = { x: e.clientX, y: e.clientY, dragging: true };
    apply();
  };
  canvas.addEventListener("click", (e) => {
    if (grip?.dragging) e.stopPropagation();
    else if (e.target === canvas) choose({ bean: null });
    grip = null;
  }, { capture: true });

  return {
    frame(newSize, refit) {
      size = newSize;
      if (refit || fitted) fit();
    },
    // reveal moves only if the rectangle is out of sight or too small to read.
    reveal(r) {
      const { width, height } = viewport();
      const inSight = x + r.x * scale >= 0 && x + (r.x + r.w) * scale <= width && y + r.y * scale >= 0 && y + (r.y + r.h) * scale <= height;
      if (!inSight || scale < 0.6) centreOn(r, Math.min(Math.max(scale, legible), scaleFor(r)));
    },
  };
}
