"use strict";
const byId = (id) => document.getElementById(id);
const walk = JSON.parse(byId("walk-data").textContent);
const slider = byId("slider");
const largest = Math.max(...walk.frames.map((frame) => Math.max(...frame.map(Math.abs))));
const colour = (amplitude) => (amplitude < 0 ? "var(--red)" : "var(--blue)");
const label = (x, y, words, style = "") => `<text x="${x}" y="${y}" style="${style}">${words}</text>`;

// A class with no vertex in it has no arcs, and is not drawn.
const groups = walk.vertices
  .flatMap((set, side) => set.map((vertex, tail) => ({
    ...vertex,
    side,
    tail,
    arcs: walk.arcs.flatMap((arc, index) => (arc[0] === side && arc[1] === tail ? [index] : [])),
  })))
  .filter((group) => group.arcs.length);

function position(side, tail) {
  const set = groups.filter((group) => group.side === side);
  return [side ? 330 : 70, (330 * (set.findIndex((group) => group.tail === tail) + 0.5)) / set.length];
}

function drawArcs(frame) {
  const radius = Math.min(20, 140 / Math.max(...walk.vertices.map((set) => set.length)));
  const arcs = walk.arcs.map(([side, tail, head], index) => {
    const [x, y] = position(side, tail);
    const width = 0.3 + (0.6 * radius * Math.abs(frame[index])) / largest;
    const dashes = frame[index] < 0 ? "7 3" : "none";
    const pen = `fill="none" stroke="${colour(frame[index])}" stroke-width="${width}" stroke-dasharray="${dashes}"`;
    if (head === null) {
      return `<circle cx="${x + (side ? 1.5 : -1.5) * radius}" cy="${y}" r="${0.9 * radius}" ${pen}/>`;
    }
    const [farX, farY] = position(1 - side, head);
    return `<path d="M${x} ${y}l${0.49 * (farX - x)} ${0.49 * (farY - y)}" ${pen}/>`;
  });
  const vertices = groups.map(({ side, tail, name, marked }) => {
    const [x, y] = position(side, tail);
    const paint = `fill="var(--${marked ? "orange" : "sky"})" stroke="#000" stroke-width="${marked ? 3 : 1}"`;
    return `<circle cx="${x}" cy="${y}" r="${radius}" ${paint}/>${label(x, y, name)}`;
  });
  byId("arc-picture").innerHTML = [...arcs, ...vertices].join("");
}

function drawBars(frame) {
  const picture = byId("bar-picture");
  const width = Math.min(800, picture.clientWidth || 800);
  const slot = (width - 46) / (walk.arcs.length + groups.length);
  const parts = [1, 0, -1].map((sign) => label(20, 75 - 65 * sign, (sign * largest).toFixed(2)));
  let x = 46 + slot / 2;
  for (const { arcs, name, marked } of groups) {
    const span = slot * arcs.length;
    if (marked) parts.push(`<rect x="${x - slot / 4}" width="${span + slot / 2}" height="168" fill="#fdeec8"/>`);
    if (span > 14 || marked) parts.push(label(x + span / 2, 156, name));
    for (const index of arcs) {
      const height = (65 * Math.abs(frame[index])) / largest;
      const outline = walk.arcs[index][2] === null ? "#000" : "none";
      parts.push(`<rect x="${x}" y="${frame[index] < 0 ? 75 : 75 - height}" width="${0.85 * slot}"
        height="${height}" fill="${colour(frame[index])}" stroke="${outline}" stroke-width="1.5"/>`);
      x += slot;
    }
    x += slot;
  }
  picture.setAttribute("viewBox", `0 0 ${width} 170`);
  picture.innerHTML = `${parts.join("")}<path d="M42 75H${width}" stroke="#555"/>`;
}

function drawCurve(moves) {
  const last = walk.loopless.length - 1;
  const x = (step) => 56 + (330 * step) / last;
  const y = (probability) => 280 - 240 * probability;
  const path = (values) => `M${values.map((value, step) => `${x(step)} ${y(value)}`).join("L")}`;
  const withLoops = 'fill="none" stroke="var(--blue)" stroke-width="3"';
  const without = 'fill="none" stroke="#777" stroke-width="2" stroke-dasharray="5 4"';
  const now = Math.floor(moves / 3);
  byId("curve-picture").innerHTML = [
    ...[0, 0.5, 1].map((p) => `<path d="M56 ${y(p)}H386" stroke="var(--rule)"/>${label(38, y(p), p)}`),
    ...[...new Set([0, walk.stop, last])].map((step) => label(x(step), 296, step)),
    label(221, 318, "step"),
    `<g transform="translate(10 160) rotate(-90)">${label(0, 0, "success probability")}</g>`,
    `<path d="M70 14h30" ${withLoops}/>${label(106, 14, "this walk", "text-anchor:start")}`,
    `<path d="M220 14h30" ${without}/>${label(256, 14, "loopless", "text-anchor:start")}`,
    `<path d="M${x(moves / 3)} 36V280" stroke="var(--orange)" stroke-width="2"/>`,
    `<path d="${path(walk.loopless)}" ${without}/>`,
    `<path d="${path(walk.success.filter((_, move) => move % 3 === 0))}" ${withLoops}/>`,
    `<circle cx="${x(now)}" cy="${y(walk.success[moves])}" r="6" fill="var(--orange)" stroke="#000"/>`,
  ].join("");
}

function show() {
  const moves = Number(slider.value);
  const operator = ["shift S", "oracle Q", "coin C"][moves % 3];
  const where = moves ? `Step ${Math.ceil(moves / 3)}, after the ${operator}.` : "The start state.";
  const loopless = walk.loopless[Math.floor(moves / 3)];
  byId("caption").textContent =
    `${where} Success probability ${walk.success[moves].toFixed(4)}; loopless ${loopless.toFixed(4)}.`;
  slider.setAttribute("aria-valuetext", where);
  drawArcs(walk.frames[moves]);
  drawBars(walk.frames[moves]);
  drawCurve(moves);
}

function move(by) {
  slider.value = Number(slider.value) + by;
  show();
}

slider.addEventListener("input", show);
slider.addEventListener("keydown", (event) => {
  const by = { PageUp: 3, PageDown: -3 }[event.key];
  if (by) {
    event.preventDefault();
    move(by);
  }
});
byId("back").addEventListener("click", () => move(-1));
byId("forward").addEventListener("click", () => move(1));
window.addEventListener("resize", show);
show();
