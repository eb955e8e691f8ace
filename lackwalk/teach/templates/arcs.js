"use strict";
const walk = JSON.parse(byId("walk-data").textContent);

// A class with no vertex in it has no arcs, and is not drawn.
const groups = walk.vertices
  .map((vertex, tail) => ({ ...vertex, arcs: walk.arcs.flatMap((arc, index) => (arc[0] === tail ? [index] : [])) }))
  .filter((group) => group.arcs.length);

// Draws the graph, with each arc as thick as its amplitude.
function drawArcs(picture, amplitudes, largest) {
  const position = ({ at }) => [55 + 290 * at[0], 32 + 212 * at[1]];
  const radius = Math.min(18, 55 / Math.sqrt(groups.length));
  const [edges, loops, weights] = [[], [], []];
  const onWhite = "stroke:#fff;stroke-width:3px;paint-order:stroke";
  walk.arcs.forEach(([tail, head], index) => {
    const { outward, marked } = walk.vertices[tail];
    const [x, y] = position(walk.vertices[tail]);
    const width = 0.3 + (0.6 * radius * Math.abs(amplitudes[index])) / largest;
    const dashes = amplitudes[index] < 0 ? "7 3" : "none";
    const pen = `fill="none" stroke="${colour(amplitudes[index])}" stroke-width="${width}" stroke-dasharray="${dashes}"`;
    if (head === tail) {
      const [across, down] = outward.map((part) => 1.3 * radius * part);
      loops.push(`<circle class="loop${marked ? " marked" : ""}" cx="${x + across}" cy="${y + down}" r="${0.8 * radius}" ${pen}/>`);
    } else {
      const [farX, farY] = position({ at: walk.towards[index] ?? walk.vertices[head].at });
      edges.push(`<path d="M${x} ${y}l${0.49 * (farX - x)} ${0.49 * (farY - y)}" ${pen}/>`);
      if (walk.weights && tail < head) weights.push(label((x + farX) / 2, (y + farY) / 2, walk.weights[index], `font-size:13px;font-weight:600;${onWhite};stroke-width:6px`));
    }
  });
  const [discs, inside, beside] = [[], [], []];
  for (const vertex of groups) {
    const [x, y] = position(vertex);
    const paint = `fill="var(--${vertex.marked ? "orange" : "sky"})" stroke="#000" stroke-width="${vertex.marked ? 3 : 1}"`;
    discs.push(`<circle cx="${x}" cy="${y}" r="${radius}" ${paint}/>`);
    // A name that does not fit inside its vertex stands on the side away from the loop.
    const below = (vertex.outward[1] > 0 ? -1 : 1) * (1.15 * radius + 9);
    if (vertex.name.length < 4) inside.push(label(x, y, vertex.name, `font-size:${Math.min(14, radius)}px`));
    else beside.push(label(x, y + below, vertex.short, `font-size:12px;${onWhite}`));
  }
  // The loops come after the names, so that a neighbour's name cannot hide one.
  picture.innerHTML = [...edges, ...weights, ...beside, ...loops, ...discs, ...inside].join("");

  // The frame has room for the thickest loop and the longest name at every vertex.
  const room = ({ short }) => [Math.max(2.5 * radius, 4.5 * short.length), Math.max(2.5 * radius, 1.15 * radius + 18)];
  const [[left, width], [top, height]] = [400, 280].map((least, axis) => {
    const low = Math.min(0, ...groups.map((vertex) => position(vertex)[axis] - room(vertex)[axis]));
    return [low, Math.max(least, ...groups.map((vertex) => position(vertex)[axis] + room(vertex)[axis])) - low];
  });
  picture.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
}

// Returns a chart of this walk's success and of another's, and where a step and a value lie in it.
function successChart(name, otherName, other) {
  const last = walk.loopless.length - 1;
  const x = (step) => 56 + (330 * step) / last;
  const y = (probability) => 232 - 196 * probability;
  const path = (values) => `M${values.map((value, step) => `${x(step)} ${y(value)}`).join("L")}`;
  const parts = [
    ...[0, 0.5, 1].map((p) => `<path d="M56 ${y(p)}H386" stroke="var(--rule)"/>${label(38, y(p), p)}`),
    ...[...new Set([0, walk.stop, last])].map((step) => label(x(step), 248, step)),
    label(221, 268, "step"),
    upright(10, 134, "success probability"),
    `<path d="M70 14h30" ${SOLID}/>${label(106, 14, name, "text-anchor:start")}`,
    otherName ? `<path d="M220 14h30" ${DASHED}/>${label(256, 14, otherName, "text-anchor:start")}` : "",
    `<path d="${path(other)}" ${DASHED}/>`,
    `<path d="${path(walk.success.filter((_, move) => move % 3 === 0))}" ${SOLID}/>`,
  ];
  return { chart: parts.join(""), x, y };
}
