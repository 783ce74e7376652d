// A layered layout, used both for the beans of a module and for the modules.

// arrange gives each item, which has a w and an h, an x and a y, so that the tail of
// each [tail, head] in links stands above its head. It returns the size of the whole.
function arrange(items, links, gapX, gapY) {
  const above = new Map(items.map((item) => [item, new Set()]));
  const below = new Map(items.map((item) => [item, new Set()]));
  for (const [tail, head] of links) {
    if (tail === head) continue;
    below.get(tail).add(head);
    above.get(head).add(tail);
  }
  const layers = layersOf(items, above, below);

  // A layer wraps at the width that gives the whole about the shape of a screen.
  const area = items.reduce((sum, item) => sum + (item.w + gapX) * (item.h + gapY), 0);
  const limit = Math.max(1.7 * Math.sqrt(area), 860, ...items.map((item) => item.w));
  const rowsOf = (layer) => {
    const rows = [];
    let used = Infinity;
    for (const item of layer) {
      if (used + item.w > limit) {
        rows.push([]);
        used = 0;
      }
      rows.at(-1).push(item);
      used += item.w + gapX;
    }
    return rows;
  };

  // Each sweep moves an item towards the middle of its neighbours.
  const middle = new Map(items.map((item) => [item, 0]));
  const rowWidth = (row) => row.reduce((sum, item) => sum + item.w + gapX, -gapX);
  const width = Math.max(0, ...layers.flatMap(rowsOf).map(rowWidth));
  const rowsByLayer = new Map();
  for (const [sweep, near] of [above, below, above, below, above].entries()) {
    for (const layer of near === above ? layers : [...layers].reverse()) {
      const wanted = new Map(layer.map((item) => {
        const others = [...near.get(item)];
        return [item, others.length ? others.reduce((sum, o) => sum + middle.get(o), 0) / others.length : middle.get(item)];
      }));
      if (sweep > 0) layer.sort((a, b) => wanted.get(a) - wanted.get(b));
      rowsByLayer.set(layer, rowsOf(layer));
      for (const row of rowsByLayer.get(layer)) {
        const slack = Math.max(0, width - rowWidth(row)) / 2;
        const pull = row.reduce((sum, item) => sum + wanted.get(item), 0) / row.length;
        let x = Math.max(-slack, Math.min(slack, pull)) - rowWidth(row) / 2;
        for (const item of row) {
          middle.set(item, x + item.w / 2);
          x += item.w + gapX;
        }
      }
    }
  }

  const left = Math.min(...items.map((item) => middle.get(item) - item.w / 2));
  let y = 0;
  for (const row of layers.flatMap((layer) => rowsByLayer.get(layer))) {
    const height = Math.max(...row.map((item) => item.h));
    for (const item of row) Object.assign(item, { x: middle.get(item) - item.w / 2 - left, y: y + (height - item.h) / 2 });
    y += height + gapY;
  }
  return { w: Math.max(0, ...items.map((item) => item.x + item.w)), h: Math.max(0, y - gapY) };
}

// widen moves the items of a tall arrangement apart, which leaves the arrows room
// between them and costs nothing on a screen that is wider than it is high.
function widen(items, size) {
  const factor = Math.max(1, Math.min(2.2, (1.4 * size.h) / (size.w || 1)));
  for (const item of items) item.x = (item.x + item.w / 2) * factor - item.w / 2;
  const left = Math.min(...items.map((item) => item.x));
  for (const item of items) item.x -= left;
  return { w: Math.max(0, ...items.map((item) => item.x + item.w)), h: size.h };
}

// layersOf puts each item below all that need it. A link that closes a cycle does not count.
function layersOf(items, above, below) {
  const order = [];
  const seen = new Set();
  const visit = (item) => {
    if (seen.has(item)) return;
    seen.add(item);
    below.get(item).forEach(visit);
    order.push(item);
  };
  items.filter((item) => above.get(item).size === 0).forEach(visit);
  items.forEach(visit);

  const depth = new Map();
  for (const item of [...order].reverse()) {
    depth.set(item, Math.max(0, ...[...above.get(item)].map((o) => (depth.get(o) ?? -1) + 1)));
  }
  // One that nothing needs moves down to just above what it needs.
  for (const item of items) {
    if (above.get(item).size === 0 && below.get(item).size > 0) {
      depth.set(item, Math.min(...[...below.get(item)].map((o) => depth.get(o))) - 1);
    }
  }
  const layers = [];
  for (const item of items) (layers[depth.get(item)] ??= []).push(item);
  return layers.filter(Boolean);
}
