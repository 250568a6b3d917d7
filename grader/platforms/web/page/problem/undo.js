// Undo and redo for a sheet. The browser's own knows only of typing, and not of a pasted block.

/** Of the sheet on show. @type {Undo | null} */
let current = null;

export class Undo {
  /** @param {Field[]} fields In the page's order. */
  constructor(fields) {
    this.fields = fields;
    /** The text of every box: at first, and after each step. */
    this.history = [this.textsNow()];
    this.position = 0;
    /** The box and the kind of typing that would join the last step. Empty if none would. */
    this.run = "";
    this.isWriting = false;
    for (const field of fields) {
      field.addEventListener("input", (event) => this.typed(field, event));
      field.addEventListener("blur", () => this.endStep());
    }
    current = this;
  }

  textsNow() {
    return new Map(this.fields.map((field) => [field, field.value]));
  }

  /** For when another tab has changed the boxes, since an undo would then bring back older work. */
  forget() {
    this.history = [this.textsNow()];
    this.position = 0;
    this.endStep();
  }

  endStep() {
    this.run = "";
  }

  record(run = "") {
    if (!run || run !== this.run) this.position += 1;
    this.history.splice(this.position, Infinity, this.textsNow());
    this.run = run;
  }

  /** A run of typing, or of deleting, in one box is one step. @param {Field} field @param {Event} event */
  typed(field, event) {
    if (this.isWriting) return;
    const { inputType = "", data } = /** @type {Partial<InputEvent>} */ (event);
    const isTyping = /^(insert(Composition)?Text|deleteContent)/.test(inputType);
    this.record(isTyping ? `${field.name} ${inputType}` : "");
    if (data === " " && field instanceof HTMLTextAreaElement) this.endStep();
  }

  /** Changes the boxes as one step. @param {Map<Field, string>} texts */
  put(texts) {
    if (this.write(texts).length) this.record();
  }

  /** @param {Map<Field, string>} texts @returns {Field[]} Those that changed. */
  write(texts) {
    const changes = [...texts].filter(([field, text]) => field.value !== text);
    this.isWriting = true;
    for (const [field, text] of changes) {
      if (field instanceof HTMLTextAreaElement) rewrite(field, text);
      else field.value = text;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    this.isWriting = false;
    return changes.map(([field]) => field);
  }

  /** @param {boolean} isRedo */
  travel(isRedo) {
    const position = this.position + (isRedo ? 1 : -1);
    if (!this.history[position] || this.fields[0].matches("[readonly], :disabled")) return;
    this.position = position;
    this.endStep();
    const changed = this.write(this.history[position]);
    if (!changed.some((field) => field === document.activeElement)) changed[0]?.focus();
  }
}

/** Leaves the caret at the end of what has changed. @param {HTMLTextAreaElement} field @param {string} text */
function rewrite(field, text) {
  const old = field.value;
  const shorter = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < shorter && old[start] === text[start]) start += 1;
  while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end += 1;
  field.value = text;
  field.setSelectionRange(text.length - end, text.length - end);
}

// On the document, since a check moves the focus out of the boxes.
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  // On a keyboard with no Latin letters, the key's place says which it is.
  const letter = /^[ -~]$/.test(event.key) ? event.key : event.code.replace("Key", "");
  const isZ = letter.toLowerCase() === "z";
  if (!(isZ || (event.ctrlKey && letter.toLowerCase() === "y"))) return;
  if (!current?.fields[0].isConnected || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  current.travel(!isZ || event.shiftKey);
});

// Undo from a menu, or by shaking a phone.
document.addEventListener("beforeinput", (event) => {
  const isOurs = current?.fields.includes(/** @type {Field} */ (event.target));
  if (!(isOurs && event.inputType.startsWith("history"))) return;
  event.preventDefault();
  if (!document.querySelector("dialog[open]")) current?.travel(event.inputType === "historyRedo");
});
