// The pad for a student's own lines.
//
// A text area cannot hold numbers, ticks or rings. So it lies, with no colour of its own, over a copy
// of its text that has a row for each line and wraps as it does. A check opens the feedback between
// those rows, and the text area is out of sight until the student goes back to it.

import { button, byId, counted, make } from "../dom.js";
import { isFaulty } from "./dock.js";

/** The marker counts these as line ends, and a text area does not. */
const OTHER_LINE_ENDS = /[\v\f\x85\u2028\u2029]/g;
/** Of either limit. From here on, the pad shows how much has been used. */
const NEARLY_ALL = 0.8;

export class Pad {
  /** @param {HTMLTextAreaElement} field */
  constructor(field) {
    this.field = field;
    this.element = byId("pad");
    this.rows = byId("rows");
    /** Of the last check. @type {MarkedLine[]} */
    this.marked = [];
    /** For each line as it is now. @type {(MarkedLine | undefined)[]} */
    this.marks = [];
    /** What each row was last drawn from. @type {string[]} */
    this.drawn = [];
    field.addEventListener("input", () => this.edited());
    field.addEventListener("change", () => this.draw());
    field.addEventListener("focus", () => this.showFeedback(false));
    field.addEventListener("blur", ({ relatedTarget }) => {
      // Opening it would move the result's buttons from under a finger.
      const isAbove = relatedTarget instanceof Element && relatedTarget.closest(".working, #dock");
      if (isAbove) this.showFeedback(true);
    });
    field.addEventListener("scroll", () => field.scrollTo(0, 0));
    this.rows.addEventListener("click", (event) => this.editAt(event));
    byId("paper").addEventListener("click", ({ target, currentTarget }) => {
      if (target === currentTarget) this.edit(this.lines.length - 1);
    });
    this.draw();
  }

  get lines() {
    return this.field.value.split("\n");
  }

  /** The line that the caret is in, from 0. */
  get at() {
    return this.field.value.slice(0, this.field.selectionEnd).split("\n").length - 1;
  }

  get written() {
    return this.lines.filter((line) => line.trim()).length;
  }

  get isOpen() {
    return this.element.classList.contains("is-open");
  }

  /** For the dock, which need not repeat feedback that is open. */
  get markAtCaret() {
    const mark = this.isOpen ? undefined : this.marks[this.at];
    if (!(mark && this.element.classList.contains("is-stale"))) return mark;
    return { ...mark, verdict: "", symbol: "", says: `At your last check: ${mark.says}` };
  }

  /** How much is used of the limit that is the nearer. */
  get use() {
    const { value, dataset } = this.field;
    const uses = [
      { used: value.trimEnd().split("\n").length, most: Number(dataset.lines), of: "lines" },
      { used: [...value].length, most: Number(dataset.characters), of: "characters" },
    ];
    return uses.sort((first, second) => second.used / second.most - first.used / first.most)[0];
  }

  /** Why the lines cannot be checked. Empty if they can. */
  get refusal() {
    const { used, most, of } = this.use;
    if (used <= most) return "";
    return `Your working has ${used.toLocaleString("en")} ${of}, and the limit is ${most.toLocaleString("en")}. Shorten it before you check.`;
  }

  edited() {
    const { field } = this;
    const text = field.value.replace(OTHER_LINE_ENDS, "\n");
    if (text !== field.value) {
      const caret = field.selectionEnd;
      field.value = text;
      field.setSelectionRange(caret, caret);
    }
    this.draw();
  }

  /** @param {MarkedLine[]} marked */
  mark(marked) {
    this.marked = marked;
    this.draw();
    this.showFeedback(document.activeElement !== this.field);
  }

  /** @param {boolean} isWanted */
  showFeedback(isWanted) {
    this.element.classList.toggle("is-open", isWanted && this.marks.some((mark) => mark?.isNoted));
  }

  /** A mark goes with its line's text: it follows a line that moves, and leaves one that changes. */
  draw() {
    const unused = [...this.marked];
    const lines = this.lines;
    // All that is far past the limit shares a row, so that a huge paste can still be undone.
    const excess = lines.splice(2 * Number(this.field.dataset.lines));
    if (excess.length) lines.push(excess.join("\n"));
    this.marks = lines.map((line) => {
      const at = unused.findIndex(({ pieces }) => pieces.join("").trimEnd() === line.trimEnd());
      return at < 0 ? undefined : unused.splice(at, 1)[0];
    });
    const { rows } = this;
    const drawn = lines.map((line, at) => JSON.stringify([line, this.marks[at]]));
    lines.forEach((line, at) => {
      if (drawn[at] === this.drawn[at]) return;
      const row = this.row(line, at);
      if (rows.children[at]) rows.children[at].replaceWith(row);
      else rows.append(row);
    });
    while (rows.children.length > lines.length) rows.lastElementChild?.remove();
    this.drawn = drawn;
    this.showFeedback(this.isOpen);
    this.showUse();
  }

  /** @param {string} line @param {number} at */
  row(line, at) {
    const mark = this.marks[at];
    const pieces = (mark?.pieces ?? []).map((piece, place) =>
      place % 2 ? make("mark", {}, piece) : piece,
    );
    const rest = line.slice(mark?.pieces.join("").length ?? 0);
    const text = make("div", { className: "text", ariaHidden: "true" }, ...pieces, rest);
    Object.assign(text.dataset, { number: at + 1, symbol: mark?.symbol ?? "" });
    const row = make("div", { className: "row" }, text);
    if (mark) row.dataset.verdict = mark.verdict;
    if (mark?.isNoted) {
      const ariaLabel = `Line ${at + 1}, ${line}: ${mark.says}`;
      row.append(button(mark.says, () => this.edit(at), { className: "feedback", ariaLabel }));
    }
    return row;
  }

  showUse() {
    const { used, most, of } = this.use;
    const { refusal } = this;
    const soFar = `You have used ${used.toLocaleString("en")} of the ${most.toLocaleString("en")} ${of}.`;
    const words = refusal || (used >= NEARLY_ALL * most ? soFar : "");
    if (byId("use").textContent !== words) byId("use").textContent = words;
    byId("use").classList.toggle("wrong", Boolean(refusal));
    this.field.ariaInvalid = refusal ? "true" : null;
  }

  /** Picks out the caret's row, and gives it. */
  showCaret() {
    this.rows.querySelector(".has-caret")?.classList.remove("has-caret");
    const row = this.rows.children[this.at] ?? this.rows.lastElementChild;
    row.classList.add("has-caret");
    return row;
  }

  /** @param {number} at @param {number} [column] Unless given, the end of the line. */
  placeCaret(at, column) {
    const { lines } = this;
    const start = lines.slice(0, at).reduce((sum, line) => sum + line.length + 1, 0);
    const caret = start + Math.min(column ?? Infinity, lines[at].length);
    this.field.setSelectionRange(caret, caret);
  }

  /** @param {number} at @param {number} [column] */
  edit(at, column) {
    this.placeCaret(at, column);
    this.field.focus({ preventScroll: true });
  }

  /** A click on a row, while the text area is out of sight. @param {MouseEvent} event */
  editAt({ target, clientX, clientY }) {
    const text = /** @type {Element} */ (target).closest(".text");
    if (!text?.parentElement) return;
    const place = document.caretPositionFromPoint?.(clientX, clientY);
    const before = new Range();
    before.selectNodeContents(text);
    if (place && text.contains(place.offsetNode)) before.setEnd(place.offsetNode, place.offset);
    this.edit([...this.rows.children].indexOf(text.parentElement), before.toString().length);
  }

  /** Goes to the feedback of the first wrong line. False if there is none. */
  goToFault() {
    const at = this.marks.findIndex(isFaulty);
    if (at < 0) return false;
    const row = this.rows.children[at];
    this.placeCaret(at);
    this.showFeedback(true);
    row.querySelector("button")?.focus({ preventScroll: true });
    row.scrollIntoView({ block: "center" });
    return true;
  }

  /** @param {(isWanted: boolean) => void} answer */
  askAboutReplacedLines(answer) {
    /** @param {string} words @param {boolean} isWanted */
    const choice = (words, isWanted) =>
      button(words, () => {
        notice.remove();
        answer(isWanted);
        this.edit(this.lines.length - 1);
      });
    const words = "Lines that you wrote on another device have replaced those in this browser.";
    const choices = [choice("Add the earlier lines", true), choice("Leave them out", false)];
    const tools = make("div", { className: "tools" }, ...choices);
    const notice = make("div", { className: "note unreadable" }, words, tools);
    byId("paper").before(notice);
  }

  /** `3 lines · 1 of 2 results` @param {Field[]} boxes */
  tally(boxes) {
    const filled = boxes.filter(({ value }) => value.trim()).length;
    return `${counted(this.written, "line")} · ${filled} of ${counted(boxes.length, "result")}`;
  }
}
