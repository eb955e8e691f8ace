"use strict";
function followGates(player) {
  const part = (selector) => player.querySelector(selector);
  const { frames, labels, stages } = JSON.parse(part("script").textContent);
  const covers = (frame, place) => frame.gates[0] <= place && place <= frame.gates[1];
  const blocks = [...player.querySelectorAll("[data-block]")];
  const tabs = [...player.querySelectorAll(".stages button")];
  let stage = 0;

  const number = ([real, imaginary]) => {
    const rest = imaginary ? `${imaginary < 0 ? "-" : "+"}${Math.abs(imaginary).toFixed(3)}i` : "";
    return `${real || imaginary ? real.toFixed(3) : "0"}${rest}`.replaceAll("-", "−");
  };

  // A frame holds only some of its amplitudes, so an absent one may be 0 or just small.
  const written = (frame, basis) =>
    frame.amplitudes[basis] ? number(frame.amplitudes[basis]) : frame.hidden ? "…" : "0";

  const row = (before, now, basis) => {
    const [real, imaginary] = now.amplitudes[basis] ?? [0, 0];
    const cells = [...labels[basis], written(before, basis), written(now, basis)];
    const bar = `width:${50 * Math.hypot(real, imaginary)}%;${real < 0 ? "right" : "left"}:50%;background:${colour(real)}`;
    return `<tr class="${cells.at(-2) === cells.at(-1) ? "" : "changed"}">${cells
      .map((cell) => `<td>${asText(cell).replace(",", ",<wbr>")}</td>`)
      .join("")}<td class="bar"><span style="${bar}"></span></td></tr>`;
  };

  // Only the circuit's own box follows the gate. If the page did, the controls would move.
  const followCurrentGate = () => {
    const current = [...player.querySelectorAll("[data-block]:not([hidden]) .current")].at(-1);
    if (!current) return;
    const box = current.closest(".circuit");
    const [gate, frame] = [current, box].map((each) => each.getBoundingClientRect());
    box.scrollLeft += Math.min(0, gate.left - frame.left - box.clientLeft) + Math.max(0, gate.right - frame.right);
    box.scrollTop += Math.min(0, gate.top - frame.top) + Math.max(0, gate.bottom - frame.bottom);
  };

  // The caption has the height of its longest sentence throughout, so the gates below stay still.
  const longest = frames.reduce((most, { sentence }) => (sentence.length > most.length ? sentence : most), "");
  const say = (sentence) => {
    const caption = part(".caption");
    caption.textContent = `${longest} ${"m ".repeat(4)}`;
    caption.style.height = "auto";
    caption.style.height = caption.offsetHeight ? `${caption.offsetHeight + 1}px` : "";
    caption.textContent = sentence;
  };
  player.closest("details")?.addEventListener("toggle", () => say(part(".caption").textContent));

  const show = (at) => {
    const [before, now] = [frames[Math.max(0, at - 1)], frames[at]];
    stage = now.stage;
    tabs.forEach((tab, place) => tab.setAttribute("aria-pressed", place === stage));
    for (const block of blocks) {
      block.hidden = block.dataset.block !== stages[stage];
      block.querySelectorAll(".gate").forEach((gate, place) => {
        gate.classList.toggle("current", covers(now, place));
        gate.classList.toggle("later", place > now.gates[1]);
      });
    }
    say(now.sentence);
    part("input").setAttribute("aria-valuetext", now.sentence);
    const shown = Object.keys({ ...before.amplitudes, ...now.amplitudes });
    shown.sort((one, other) => labels[one].at(-1).localeCompare(labels[other].at(-1), "en", { numeric: true }));
    part(".amplitudes").tBodies[0].innerHTML = shown.map((basis) => row(before, now, basis)).join("");
    part(".rest").textContent = now.hidden ? `And ${now.hidden} more rows.` : "";
    if (now.success !== null) part(".watched").textContent = `Probability of a mark: ${now.success.toFixed(3)}${now.is_inside ? " (inside a block)" : ""}`;
    followCurrentGate();
  };

  const go = connect(player, show, 5);
  const jump = (wanted) => {
    const at = frames.findIndex(wanted);
    if (at >= 0) go(at);
  };
  tabs.forEach((tab, place) => tab.addEventListener("click", () => jump((frame) => frame.stage === place)));
  for (const block of blocks) {
    block.querySelectorAll(".gate").forEach((gate, place) =>
      gate.addEventListener("click", () => jump((frame) => frame.stage === stage && covers(frame, place))));
  }
}
