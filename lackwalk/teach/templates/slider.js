"use strict";
{
  const largest = Math.max(...walk.frames.map((frame) => Math.max(...frame.map(Math.abs))));
  const longest = Math.max(4, ...groups.map(({ short }) => short.length));
  const [axisWidth, narrowestSlot, rowHeight] = [52, 12, 132 + 6 * longest];

  // A vertex takes a slot for each arc and one more, and its name must fit under its bars.
  const slotsOf = ({ arcs, short }) => Math.max(arcs.length + 1, (7.5 * short.length + 8) / narrowestSlot);
  const slotsIn = (row) => row.reduce((sum, group) => sum + slotsOf(group), 0);

  // On a screen, one long row scrolls. Paper cannot scroll, so there the bars take several rows.
  const printedRows = [[]];
  for (const group of groups) {
    const isFull = narrowestSlot * slotsIn([...printedRows.at(-1), group]) > PRINTED_WIDTH - axisWidth;
    if (isFull && printedRows.at(-1).length) printedRows.push([]);
    printedRows.at(-1).push(group);
  }

  let firstMark;
  const barsOf = (row, frame, slot, width) => {
    const parts = [1, 0, -1].map((sign) => label(34, 56 - 46 * sign, (sign * largest).toFixed(2), "font-size:11px"));
    parts.push(upright(7, 56, "amplitude", "font-size:12px"));
    let left = axisWidth;
    for (const group of row) {
      const span = slot * slotsOf(group);
      if (group.marked) firstMark ??= left + span / 2;
      if (group.marked) parts.push(`<rect x="${left + slot / 4}" width="${span - slot / 2}" height="${rowHeight}" fill="#fdeec8"/>`);
      parts.push(label(left + span / 2, rowHeight - 10, group.short, "font-size:12px;font-weight:600"));
      group.arcs.forEach((index, place) => {
        const [tail, head] = walk.arcs[index];
        const [x, tall] = [left + span / 2 + slot * (place - group.arcs.length / 2), (46 * Math.abs(frame[index])) / largest];
        parts.push(`<rect x="${x}" y="${frame[index] < 0 ? 56 : 56 - tall}" width="${0.85 * slot}" height="${tall}" fill="${colour(frame[index])}"/>`);
        parts.push(upright(x + 0.42 * slot, 107, head === tail ? "loop" : walk.vertices[head].short, "font-size:10px;text-anchor:end"));
      });
      left += span;
    }
    return `${parts.join("")}<path d="M50 56H${width}" stroke="#555"/>`;
  };

  const drawBars = (frame) => {
    const [rows, room] = isPrinting ? [printedRows, PRINTED_WIDTH] : [[groups], byId("bar-frame").clientWidth];
    const slots = Math.max(...rows.map(slotsIn));
    const width = Math.max(room, axisWidth + narrowestSlot * slots);
    // Each row is a picture of its own, so that a page can end between two of them.
    const size = `width="${width}" height="${rowHeight}" viewBox="0 0 ${width} ${rowHeight}"`;
    byId("bar-picture").innerHTML = rows.map((row) => `<svg ${size}>${barsOf(row, frame, (width - axisWidth) / slots, width)}</svg>`).join("");
  };

  const drawCurve = (moves) => {
    const { chart, x, y } = successChart("this walk", walk.has_loops && "loopless", walk.loopless);
    byId("curve-picture").innerHTML =
      `<path d="M${x(moves / 3)} 32V232" stroke="var(--orange)" stroke-width="2"/>${chart}` +
      `<circle cx="${x(Math.floor(moves / 3))}" cy="${y(walk.success[moves])}" r="6" fill="var(--orange)" stroke="#000"/>`;
  };

  const show = (moves) => {
    const operator = ["shift S", "oracle Q", "coin C"][moves % 3];
    const where = moves ? `Step ${Math.ceil(moves / 3)}, after the ${operator}.` : "The start state.";
    const loopless = walk.loopless[Math.floor(moves / 3)];
    byId("caption").innerHTML =
      `<strong>${where}</strong> ${walk.effects[moves]} Success ${walk.success[moves].toFixed(4)}` +
      (walk.has_loops ? `; loopless ${loopless.toFixed(4)}.` : ".");
    byId("slider").setAttribute("aria-valuetext", where);
    drawArcs(byId("arc-picture"), walk.frames[moves], largest);
    drawBars(walk.frames[moves]);
    drawCurve(moves);
  };

  connect(byId("walk-player"), show, 3, 3 * walk.stop);
  // On a narrow screen the bars scroll, and the mark is what to look at.
  byId("bar-frame").scrollLeft = (firstMark ?? 0) - byId("bar-frame").clientWidth / 2;
}
