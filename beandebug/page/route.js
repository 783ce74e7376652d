// Leads arrows around the boxes.
//
// The free space is cut into rectangular rooms, which meet at horizontal gates. The top
// and the bottom of a box are gates too, with a room on one side only. An arrow is a
// walk from gate to gate, and each piece of its curve stays inside one room.

const clearance = 6; // between an arrow and a box that it passes
const lane = 7; // between arrows that share a gate, if it is wide enough

const clamp = (x, low, high) => Math.max(low, Math.min(high, x));

// route returns an SVG path for each { from, to } of links. Both are among the
// obstacles, which are rectangles more than twice the clearance apart.
function route(links, obstacles, size) {
  const doors = floorPlan(obstacles, size);
  const haste = 1.3 + links.length / 200;
  const walks = links.map(({ from, to }) => {
    const [down, up] = [to.y >= from.y + from.h, from.y >= to.y + to.h];
    return walk(doors.get(from)[up ? "top" : "bottom"], doors.get(to)[down ? "top" : "bottom"], haste);
  });
  walks.forEach(tighten);
  for (let pass = 0; pass < 2; pass++) {
    separate(walks.flat().filter((stop) => stop.pinned));
    walks.forEach(tighten);
  }
  return walks.map(curve);
}

// floorPlan sweeps down the scene, and returns the two doors of each obstacle.
function floorPlan(obstacles, size) {
  const rim = 3 * clearance;
  const walls = obstacles.map((r) => ({ r, left: r.x - clearance, right: r.x + r.w + clearance, top: r.y - clearance, bottom: r.y + r.h + clearance }));
  walls.sort((a, b) => a.left - b.left);
  const levels = [...new Set([-rim, ...walls.flatMap((w) => [w.top, w.bottom])])].sort((a, b) => a - b);
  const doors = new Map(obstacles.map((r) => [r, {}]));
  const connect = (gate) => {
    for (const room of [gate.above, gate.below]) room?.gates.push(gate);
    return Object.assign(gate, { uses: 0 });
  };

  let upper = [];
  for (const y of levels) {
    const lower = [];
    let left = -rim;
    for (const wall of [...walls.filter((w) => w.top <= y && y < w.bottom), { left: size.w + rim }]) {
      lower.push(upper.find((room) => room.left === left && room.right === wall.left) ?? { left, right: wall.left, top: y, gates: [] });
      left = wall.right;
    }
    for (const above of upper.filter((room) => !lower.includes(room))) {
      above.bottom = y;
      for (const below of lower) {
        const [left, right] = [Math.max(above.left, below.left), Math.min(above.right, below.right)];
        if (left < right) connect({ left, right, y, above, below });
      }
    }
    for (const { r, top, bottom } of walls.filter((w) => w.top === y || w.bottom === y)) {
      const door = { left: r.x + r.w / 6, right: r.x + (5 * r.w) / 6, y, box: r };
      const beside = (rooms) => rooms.find((room) => room.left <= r.x && r.x <= room.right);
      if (y === top) doors.get(r).top = connect({ ...door, above: beside(upper), sill: r.y });
      if (y === bottom) doors.get(r).bottom = connect({ ...door, below: beside(lower), sill: r.y + r.h });
    }
    upper = lower;
  }
  for (const room of upper) room.bottom = size.h + rim;
  return doors;
}

// walk finds a short way between two doors by A*, and avoids gates that are narrow or crowded.
// The further haste is above 1, the sooner it settles for a way that is not the best.
// A stop on the way has its gate, the room that it enters, and how far down it has come,
// with a turn counted as if the walk went straight on.
function walk(start, goal, haste) {
  const middle = (gate) => (gate.left + gate.right) / 2;
  const queue = [{ gate: start, room: start.above ?? start.below, x: middle(start), depth: 0, cost: 0 }]; // the most promising last
  const costs = { above: new Map(), below: new Map() }; // the least so far, by the side on which a gate is left
  let stop;
  while ((stop = queue.pop()).room) {
    const { gate: from, room } = stop;
    for (const gate of room.gates) {
      if (gate.box ? gate !== goal : gate === from) continue;
      const side = gate.above === room ? "below" : "above";
      const ahead = clamp((gate.y - from.y) / (goal.y - from.y || 1), 0, 1);
      const x = clamp(stop.x + ahead * (middle(goal) - stop.x), gate.left, gate.right);
      const height = Math.abs(gate.y - from.y) || 2 * turnDepth(room);
      const cost = stop.cost + Math.hypot(x - stop.x, height) + Math.min(60, (25 * lane * (gate.uses + 3)) / (gate.right - gate.left));
      if (cost >= costs[side].get(gate)) continue;
      costs[side].set(gate, cost);
      const estimate = cost + haste * Math.hypot(middle(goal) - x, goal.y - gate.y);
      const next = { gate, room: gate[side], x, depth: stop.depth + height, cost, estimate, before: stop };
      queue.splice(queue.findLastIndex((other) => other.estimate >= estimate) + 1, 0, next);
    }
  }
  const stops = [];
  for (; stop; stop = stop.before) stops.unshift(stop);
  for (const stop of stops) {
    stop.gate.uses++;
    stop.order = middle(start) + middle(goal); // the same at each gate, or arrows side by side would be plaited
  }

  // An arrow leaves and arrives a little towards its next stop.
  for (const [end, next] of [[stops[0], stops[1]], [stops.at(-1), stops.at(-2)]]) {
    const lean = (next.gate.box ? middle(next.gate) : next.x) - middle(end.gate);
    const x = middle(end.gate) + lean / 5;
    Object.assign(end, { x: clamp(x, end.gate.left, end.gate.right), order: x + end.order / 1e3, pinned: true });
  }
  return stops;
}

const turnDepth = (room) => Math.min(24, room.bottom - room.top);

// tighten pulls a walk taut like a string, and pins it to the corners that it bends around.
function tighten(stops) {
  if (stops.length < 3) return;
  const [first, inner, last] = [stops[0], stops.slice(1, -1), stops.at(-1)];
  let corner = inner.find((stop) => stop.pinned);
  if (!corner) {
    let furthest = 0.01;
    for (const stop of inner) {
      const straight = first.x + ((last.x - first.x) * (stop.depth - first.depth)) / (last.depth - first.depth);
      stop.x = clamp(straight, stop.gate.left, stop.gate.right);
      if (Math.abs(stop.x - straight) > furthest) [corner, furthest] = [stop, Math.abs(stop.x - straight)];
    }
    if (!corner) return;
    corner.pinned = true;
  }
  tighten(stops.slice(0, stops.indexOf(corner) + 1));
  tighten(stops.slice(stops.indexOf(corner)));
}

// separate gives each of the stops at one gate a lane of its own.
function separate(stops) {
  for (const [gate, group] of Map.groupBy(stops, (stop) => stop.gate)) {
    const gap = Math.min(gate.box ? 1.6 * lane : lane, (gate.right - gate.left) / group.length);
    group.sort((a, b) => a.order - b.order);
    group.reduce((least, stop) => (stop.x = Math.max(stop.x, least)) + gap, gate.left);
    group.reduceRight((most, stop) => (stop.x = Math.min(stop.x, most)) - gap, gate.right);
  }
}

// curve joins the stops smoothly. The control points of a piece lie between its ends, or
// for a turn inside its room, and a Bézier curve never leaves the hull of its control points.
function curve(stops) {
  const run = (a, b) => (b.x - a.x) / (b.depth - a.depth);
  const slopes = stops.map((stop, i) => {
    if (stop.gate.box) return 0;
    const [before, after] = [run(stops[i - 1], stop), run(stop, stops[i + 1])];
    return before * after > 0 ? (2 * before * after) / (before + after) : 0; // at most twice the lesser
  });
  const pieces = stops.slice(1).map((b, i) => {
    const a = stops[i];
    const reach = (b.depth - a.depth) / 2;
    const inwards = ({ gate }) => gate.y + (gate.below === a.room ? reach : -reach);
    return `C${a.x + slopes[i] * reach} ${inwards(a)} ${b.x - slopes[i + 1] * reach} ${inwards(b)} ${b.x} ${b.gate.y}`;
  });
  return `M${stops[0].x} ${stops[0].gate.sill}V${stops[0].gate.y}${pieces.join("")}V${stops.at(-1).gate.sill}`;
}
