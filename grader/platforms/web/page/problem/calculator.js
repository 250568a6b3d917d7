// The pad's calculator. After an `=` at the end of a line it only offers the value, so that a student
// who types their own is not disturbed. Enter, the right arrow or a tap puts it in.

import { button, byId, guarded } from "../dom.js";

const ENDS_WITH_EQUALS = /=[ \t]*$/;

export class Calculator {
  /**
   * @param {import("./pad.js").Pad} pad
   * @param {(working: string) => Promise<Calculation>} calculate
   * @param {() => void} tell
   */
  constructor(pad, calculate, tell) {
    this.pad = pad;
    this.field = pad.field;
    this.calculate = calculate;
    this.tell = tell;
    /** The last sum that Python has answered. */
    this.known = { sum: "", value: "", error: "" };
    /** Why the line that Enter ended has no value, and where the caret then was. */
    this.complaint = { place: "", words: "" };
    /** Settles once each line that Enter has ended has its value. */
    this.finished = Promise.resolve();
    this.offer = button("", () => this.accept(), { id: "offer", tabIndex: -1, ariaHidden: "true" });
    this.offer.addEventListener("mousedown", (event) => event.preventDefault());
    let isShifted = false;
    this.field.addEventListener("keydown", (event) => {
      isShifted = event.shiftKey;
      if (event.key !== "ArrowRight" || isShifted || !this.value) return;
      event.preventDefault();
      this.accept();
    });
    // Not on the key itself, which a phone's keyboard may not name.
    this.field.addEventListener("input", (event) => {
      const isEnter = /** @type {InputEvent} */ (event).inputType === "insertLineBreak";
      if (isEnter && !isShifted) this.finishLine();
    });
    wireSigns(this.field);
  }

  /** The working up to the caret, if that is after an `=` at the end of a line. */
  get sum() {
    const { value, selectionStart, selectionEnd, readOnly } = this.field;
    const isTyping = document.activeElement === this.field && !readOnly;
    const isAtEnd = selectionStart === selectionEnd && (value[selectionEnd] ?? "\n") === "\n";
    const before = value.slice(0, selectionEnd);
    return isTyping && isAtEnd && ENDS_WITH_EQUALS.test(before) ? before : "";
  }

  /** That is on offer. */
  get value() {
    return this.known.sum === this.sum ? this.known.value : "";
  }

  /** What the dock says of it, however often that is drawn. */
  get notice() {
    if (this.value) return `Enter puts in ${this.value}`;
    return this.complaint.place === this.place ? this.complaint.words : "";
  }

  get place() {
    return `${this.field.selectionEnd} ${this.field.value}`;
  }

  /** @param {string} sum */
  async workOut(sum) {
    if (sum !== this.known.sum) this.known = { sum, ...(await this.calculate(sum.trimEnd())) };
    return this.known;
  }

  /** For when the text or the caret has moved. */
  async update() {
    const { sum } = this;
    this.showOffer();
    if (!sum || sum === this.known.sum) return;
    await this.workOut(sum);
    if (this.showOffer()) this.tell();
  }

  showOffer() {
    const { offer, value } = this;
    offer.remove();
    if (!value) return false;
    offer.textContent = value;
    offer.className = "";
    const text = /** @type {Element} */ (this.pad.showCaret().firstElementChild);
    text.append(offer);
    const isCutOff = offer.getBoundingClientRect().right > text.getBoundingClientRect().right;
    offer.classList.toggle("is-below", isCutOff);
    return true;
  }

  accept() {
    if (this.value) this.putIn(this.sum, this.value);
  }

  /** Python may answer after the student has begun the next line. */
  finishLine() {
    const { field } = this;
    const sum = field.value.slice(0, field.selectionEnd - 1);
    const isLineEmpty = (field.value[field.selectionEnd] ?? "\n") === "\n";
    if (!(isLineEmpty && ENDS_WITH_EQUALS.test(sum))) return;
    const at = this.pad.at - 1;
    const line = this.pad.lines[at];
    const finish = async () => {
      // An earlier line may have been given its value meanwhile.
      const now = this.pad.lines.slice(0, at + 1).join("\n");
      if (this.pad.lines[at] !== line) return;
      const { value, error } = await this.workOut(now);
      if (!(field.isConnected && field.value.startsWith(`${now}\n`)) || field.readOnly) return;
      if (value) this.putIn(now, value);
      if (!error) return;
      this.complaint = { place: this.place, words: `Line ${at + 1}: ${error}` };
      this.tell();
    };
    this.finished = this.finished.then(guarded(finish));
  }

  /** As a step of its own, so that an undo takes out only the value. @param {string} sum @param {string} value */
  putIn(sum, value) {
    const { field } = this;
    const text = sum.endsWith("=") ? ` ${value}` : value;
    const mode = field.selectionEnd === sum.length ? "end" : "preserve";
    field.setRangeText(text, sum.length, sum.length, mode);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

/** A phone's keyboard keeps these on other pages. @param {HTMLTextAreaElement} field */
function wireSigns(field) {
  byId("signs").addEventListener("mousedown", (event) => event.preventDefault());
  for (const key of byId("signs").children) {
    key.addEventListener("click", () => {
      if (field.readOnly) return;
      field.setRangeText(key.textContent ?? "", field.selectionStart, field.selectionEnd, "end");
      field.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
}
