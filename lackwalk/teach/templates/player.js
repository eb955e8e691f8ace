"use strict";
const byId = (id) => document.getElementById(id);
const colour = (amplitude) => (amplitude < 0 ? "var(--red)" : "var(--blue)");
const asText = (words) => String(words).replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

const label = (x, y, words, style = "") => `<text x="${x}" y="${y}" style="${style}">${asText(words)}</text>`;
const upright = (x, y, words, style) => `<g transform="translate(${x} ${y}) rotate(-90)">${label(0, 0, words, style)}</g>`;
const WITH_LOOPS = 'fill="none" stroke="var(--blue)" stroke-width="3"';
const LOOPLESS = 'fill="none" stroke="#777" stroke-width="2" stroke-dasharray="5 4"';

// The whole player listens for keys, so they keep working after a click on any part of it.
function connect(player, show, page) {
  const range = player.querySelector("input");
  const go = (to) => {
    range.value = to;
    show(Number(range.value));
  };
  const move = (by) => go(Number(range.value) + by);
  range.addEventListener("input", () => move(0));
  player.querySelector(".back").addEventListener("click", () => move(-1));
  player.querySelector(".forward").addEventListener("click", () => move(1));
  player.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1, PageUp: page, PageDown: -page }[event.key];
    if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(by);
  });
  window.addEventListener("resize", () => move(0));
  move(0);
  return go;
}
