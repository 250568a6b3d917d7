// The strip at the foot of a problem, which speaks of the current box, and the boxes' verdicts.

import { byId, make } from "../dom.js";

/** Keeps the page's end, and the box in use, from being hidden behind it. */
export function makeRoomForDock() {
  const dock = byId("dock");
  new ResizeObserver(() => {
    if (!dock.isConnected) return;
    document.documentElement.style.setProperty("--dock", `${dock.offsetHeight}px`);
    const field = document.activeElement;
    if (field?.closest("#sheet")) bringIntoView(field);
  }).observe(dock);
}

/** Of the pad, only the caret's line. @param {Element} field */
export function bringIntoView(field) {
  const part = field.matches("#pad textarea") ? document.querySelector(".has-caret") : field;
  part?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {Field} field @param {CellVerdict | undefined} cell */
export function showVerdict(field, cell) {
  const box = /** @type {HTMLElement} */ (field.closest(".box"));
  Object.assign(box.dataset, { verdict: cell?.verdict ?? "", symbol: cell?.symbol ?? "" });
  box.classList.toggle("is-given-away", Boolean(cell?.isGivenAway));
  field.ariaInvalid = isFaulty(cell) ? "true" : null;
  if (cell) field.setAttribute("aria-description", cell.says || "Blank.");
  else field.removeAttribute("aria-description");
}

/** @param {CellVerdict | undefined} cell */
export function isFaulty(cell) {
  return cell?.verdict === "wrong" || cell?.verdict === "unreadable";
}

/**
 * @param {Field} field
 * @param {CellVerdict | undefined} cell
 * @param {Hints | undefined} hints
 * @param {string} notice
 * @param {string} [place] Unless given, the box's label.
 */
export function showNote(field, cell, hints, notice, place) {
  document.querySelector(".is-current")?.classList.remove("is-current");
  field.classList.add("is-current");
  const label = field.ariaLabel ?? field.labels?.[0]?.firstChild?.textContent ?? "";
  byId("cell").textContent = place ?? label;
  byId("explain").hidden = !field.dataset.lesson;
  const { taken = [], about } = hints ?? {};
  const lines = taken.map(({ name, says }) => make("p", {}, make("b", {}, `${name}: `), says));
  if (about) lines.unshift(make("p", {}, about));
  if (cell?.says) {
    const verdict = make("p", { className: "verdict" }, `${cell.symbol} ${cell.says}`.trim());
    verdict.dataset.verdict = cell.verdict;
    lines.unshift(verdict);
  }
  if (notice) lines.push(make("p", { className: "quiet" }, notice));
  const note = byId("note");
  if (note.textContent === lines.map((line) => line.textContent).join("")) return;
  note.replaceChildren(...lines);
  if (taken.length) note.scrollTop = note.scrollHeight;
  note.tabIndex = note.scrollHeight > note.clientHeight ? 0 : -1;
}

/** Marks a button as waiting, and ignores it meanwhile. @param {string} id @param {() => Promise<unknown>} work */
export async function whileBusy(id, work) {
  const button = byId(id);
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  try {
    await work();
  } finally {
    button.ariaBusy = null;
  }
}
