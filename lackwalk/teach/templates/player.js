"use strict";
const byId = (id) => document.getElementById(id);
const colour = (amplitude) => (amplitude < 0 ? "var(--red)" : "var(--blue)");
const asText = (words) => String(words).replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

const label = (x, y, words, style = "") => `<text x="${x}" y="${y}" style="${style}">${asText(words)}</text>`;
const upright = (x, y, words, style) => `<g transform="translate(${x} ${y}) rotate(-90)">${label(0, 0, words, style)}</g>`;
const SOLID = 'fill="none" stroke="var(--blue)" stroke-width="3"';
const DASHED = 'fill="none" stroke="#777" stroke-width="2" stroke-dasharray="5 4"';

// A printed page has one width, whatever the window's. Pictures that fill their box draw for it.
let isPrinting = false;
const PRINTED_WIDTH = 695;
window.addEventListener("beforeprint", () => (isPrinting = true));
window.addEventListener("afterprint", () => (isPrinting = false));

// Printing opens the program. Every other fold is printed only if the reader has opened it.
function connectFolds(button) {
  const all = () => [...document.querySelectorAll("details")];
  button.addEventListener("click", () => {
    const opens = all().some((fold) => !fold.open);
    all().forEach((fold) => (fold.open = opens));
  });
  const rename = () => (button.textContent = all().every((fold) => fold.open) ? "Close all" : "Open all");
  document.addEventListener("toggle", rename, true);
  let closed = [];
  window.addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll(".printed-open:not([open])")];
    closed.forEach((fold) => (fold.open = true));
  });
  window.addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)));
}

// The whole player listens for keys, so they keep working after a click on any part of it.
// If nobody has moved it, it is printed at the position `printed`, which has more to show.
function connect(player, show, page, printed) {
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
  const first = range.value;
  let onScreen = first;
  window.addEventListener("beforeprint", () => {
    onScreen = range.value;
    go(onScreen === first ? (printed ?? first) : onScreen);
  });
  window.addEventListener("afterprint", () => go(onScreen));
  for (const event of ["resize", "pageshow"]) window.addEventListener(event, () => move(0));
  move(0);
  return go;
}
