"use strict";
{
  const walk = JSON.parse(byId("walk-data").textContent);
  const largest = Math.max(...walk.frames.map((frame) => Math.max(...frame.map(Math.abs))));
  const position = ({ at }) => [55 + 290 * at[0], 32 + 212 * at[1]];

  // A class with no vertex in it has no arcs, and is not drawn.
  const groups = walk.vertices
    .map((vertex, tail) => ({ ...vertex, arcs: walk.arcs.flatMap((arc, index) => (arc[0] === tail ? [index] : [])) }))
    .filter((group) => group.arcs.length);
  const radius = Math.min(18, 55 / Math.sqrt(groups.length));

  const drawArcs = (frame) => {
    const arcs = walk.arcs.map(([tail, head], index) => {
      const [x, y] = position(walk.vertices[tail]);
      const width = 0.3 + (0.6 * radius * Math.abs(frame[index])) / largest;
      const dashes = frame[index] < 0 ? "7 3" : "none";
      const pen = `fill="none" stroke="${colour(frame[index])}" stroke-width="${width}" stroke-dasharray="${dashes}"`;
      if (head === tail) {
        const [across, down] = walk.vertices[tail].outward.map((part) => 1.3 * radius * part);
        return `<circle cx="${x + across}" cy="${y + down}" r="${0.8 * radius}" ${pen}/>`;
      }
      const [farX, farY] = position({ at: walk.towards[index] ?? walk.vertices[head].at });
      return `<path d="M${x} ${y}l${0.49 * (farX - x)} ${0.49 * (farY - y)}" ${pen}/>`;
    });
    const vertices = groups.map((vertex) => {
      const [x, y] = position(vertex);
      const paint = `fill="var(--${vertex.marked ? "orange" : "sky"})" stroke="#000" stroke-width="${vertex.marked ? 3 : 1}"`;
      const name = vertex.name.length < 4
        ? label(x, y, vertex.name, `font-size:${Math.min(14, radius)}px`)
        : label(x, y + radius + 9, vertex.short, "font-size:12px;stroke:#fff;stroke-width:3px;paint-order:stroke");
      return `<circle cx="${x}" cy="${y}" r="${radius}" ${paint}/>${name}`;
    });
    byId("arc-picture").innerHTML = [...arcs, ...vertices].join("");
  };

  let firstMark;
  const drawBars = (frame) => {
    const longest = Math.max(4, ...groups.map(({ short }) => short.length));
    const slots = walk.arcs.length + groups.length;
    const room = isPrinting ? PRINTED_WIDTH : byId("bar-frame").clientWidth;
    // Each name must fit under its own vertex's bars.
    const fewestSlots = 1 + Math.min(...groups.map(({ arcs }) => arcs.length));
    const width = Math.max(room, 52 + slots * (longest > 4 ? 22 : 10), 52 + 7.5 * longest * slots / fewestSlots);
    const [slot, height] = [(width - 52) / slots, 132 + 6 * longest];
    const parts = [1, 0, -1].map((sign) => label(34, 56 - 46 * sign, (sign * largest).toFixed(2), "font-size:11px"));
    parts.push(upright(7, 56, "amplitude", "font-size:12px"));
    let x = 52 + slot / 2;
    for (const { arcs, short, marked } of groups) {
      const span = slot * arcs.length;
      if (marked) firstMark ??= x + span / 2;
      if (marked) parts.push(`<rect x="${x - slot / 4}" width="${span + slot / 2}" height="${height}" fill="#fdeec8"/>`);
      parts.push(label(x + span / 2, height - 10, short, "font-size:12px;font-weight:600"));
      for (const index of arcs) {
        const [tail, head] = walk.arcs[index];
        const tall = (46 * Math.abs(frame[index])) / largest;
        parts.push(`<rect x="${x}" y="${frame[index] < 0 ? 56 : 56 - tall}" width="${0.85 * slot}" height="${tall}" fill="${colour(frame[index])}"/>`);
        const leadsTo = head === tail ? "loop" : walk.vertices[head].short;
        parts.push(upright(x + 0.42 * slot, 107, leadsTo, "font-size:10px;text-anchor:end"));
        x += slot;
      }
      x += slot;
    }
    const picture = byId("bar-picture");
    picture.setAttribute("width", width);
    picture.setAttribute("height", height);
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    picture.innerHTML = `${parts.join("")}<path d="M50 56H${width}" stroke="#555"/>`;
  };

  const drawCurve = (moves) => {
    const last = walk.loopless.length - 1;
    const x = (step) => 56 + (330 * step) / last;
    const y = (probability) => 232 - 196 * probability;
    const path = (values) => `M${values.map((value, step) => `${x(step)} ${y(value)}`).join("L")}`;
    byId("curve-picture").innerHTML = [
      ...[0, 0.5, 1].map((p) => `<path d="M56 ${y(p)}H386" stroke="var(--rule)"/>${label(38, y(p), p)}`),
      ...[...new Set([0, walk.stop, last])].map((step) => label(x(step), 248, step)),
      label(221, 268, "step"),
      upright(10, 134, "success probability"),
      `<path d="M70 14h30" ${SOLID}/>${label(106, 14, "this walk", "text-anchor:start")}`,
      walk.has_loops ? `<path d="M220 14h30" ${DASHED}/>${label(256, 14, "loopless", "text-anchor:start")}` : "",
      `<path d="M${x(moves / 3)} 32V232" stroke="var(--orange)" stroke-width="2"/>`,
      `<path d="${path(walk.loopless)}" ${DASHED}/>`,
      `<path d="${path(walk.success.filter((_, move) => move % 3 === 0))}" ${SOLID}/>`,
      `<circle cx="${x(Math.floor(moves / 3))}" cy="${y(walk.success[moves])}" r="6" fill="var(--orange)" stroke="#000"/>`,
    ].join("");
  };

  const show = (moves) => {
    const operator = ["shift S", "oracle Q", "coin C"][moves % 3];
    const where = moves ? `Step ${Math.ceil(moves / 3)}, after the ${operator}.` : "The start state.";
    const loopless = walk.loopless[Math.floor(moves / 3)];
    byId("caption").innerHTML =
      `<strong>${where}</strong> ${walk.effects[moves]} Success ${walk.success[moves].toFixed(4)}` +
      (walk.has_loops ? `; loopless ${loopless.toFixed(4)}.` : ".");
    byId("slider").setAttribute("aria-valuetext", where);
    drawArcs(walk.frames[moves]);
    drawBars(walk.frames[moves]);
    drawCurve(moves);
  };

  connect(byId("walk-player"), show, 3, 3 * walk.stop);
  // On a narrow screen the bars scroll, and the mark is what to look at.
  byId("bar-frame").scrollLeft = (firstMark ?? 0) - byId("bar-frame").clientWidth / 2;
}
