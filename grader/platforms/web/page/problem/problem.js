// One problem's page: it collects the answers, and shows what Python says of them.

import { byId, confirmed, counted, guarded, make, reachable, showPanel, warn } from "../dom.js";
import { addressOf, updateProgress } from "../home.js";
import { ask, startMarker } from "../python/marker.js";
import { showBooklet, showLesson } from "../reading.js";
import { bookletOf, site } from "../site.js";
import {
  attemptsAt,
  bestOf,
  checksLeft,
  filledOf,
  hasFullMarks,
  stampAfter,
} from "../stores/attempt.js";
import { isTwin, variantIn } from "../variants.js";
import { enter, wireBoxes } from "./boxes.js";
import { Calculator } from "./calculator.js";
import {
  bringIntoView,
  isFaulty,
  makeRoomForDock,
  showNote,
  showVerdict,
  whileBusy,
} from "./dock.js";
import { Pad } from "./pad.js";
import { Undo } from "./undo.js";

const CHECK_FIRST =
  "A hint on your lines needs a check first. For a hint on a result, go to its box.";

/** @type {ProblemPage | null} */
let latestPage = null;

export function openPage() {
  return latestPage?.form.isConnected ? latestPage : null;
}

document.addEventListener("selectionchange", () => openPage()?.followCaret());

/** @param {Attempt} attempt */
function marksAndHelp({ best, hints, revealed }) {
  return JSON.stringify([best, hints, revealed]);
}

/** Beside a pad, the parts and their tables of givens are out of sight too. @param {Element} form */
function questionIn(form) {
  const copy = make("div");
  const parts = ".has-pad .part > :is(h2, .caption, .scroll), .has-pad .step > label";
  for (const part of form.querySelectorAll(parts)) {
    const isResult = part.matches("label");
    copy.append(
      isResult ? make("p", {}, `Find: ${part.firstChild?.textContent}`) : part.cloneNode(true),
    );
  }
  for (const field of copy.querySelectorAll("[name]")) field.remove();
  return (form.firstElementChild?.innerHTML ?? "") + copy.innerHTML;
}

export class ProblemPage {
  /** @param {Store} store @param {Problem} problem @param {Pack} pack @param {Start} start */
  constructor(store, problem, pack, start = "as saved") {
    this.store = store;
    this.problem = problem;
    this.pack = pack;
    this.isHomework = store.isHomework;
    this.attempts = attemptsAt(store, problem, pack, start);
    this.variant = /** @type {Variant} */ (variantIn(pack, this.attempt.variant));
    /** @type {Record<string, CellVerdict>} */
    this.verdicts = {};
    /** @type {Record<string, Hints>} */
    this.hints = {};
    /** The check on show. @type {Checked | null} */
    this.checked = null;

    byId("view").className = "problem";
    const layout = /** @type {HTMLTemplateElement} */ (byId("problem"));
    byId("view").replaceChildren(layout.content.cloneNode(true));
    this.form = byId("sheet");
    this.form.innerHTML = this.variant.html;
    const named = /** @type {Field[]} */ ([...this.form.querySelectorAll("[name]")]);
    this.fields = this.variant.order.map((id) => named.filter(({ name }) => name === id)[0]);
    this.fields.forEach((field, at) => {
      field.value = this.attempt.answers[at] ?? "";
    });
    this.current = this.fields[0];
    const lines = /** @type {HTMLTextAreaElement | null} */ (document.getElementById("lines"));
    this.pad = lines && new Pad(lines);
    this.boxes = this.fields.filter((field) => field !== lines);
    this.undo = new Undo(named);
    /** The text and the caret's place, when the pad's dock was last drawn. */
    this.caret = "";
    this.calculator =
      this.pad &&
      new Calculator(
        this.pad,
        (working) => ask("calculate", { ...this.numbers, ship: "", working }),
        () => this.form.isConnected && this.redraw(),
      );
    this.lay();
    this.wire();
    latestPage = this;
    guarded(() => this.resume())();
  }

  get attempt() {
    return this.attempts[0];
  }

  /** What Python needs to make the variant, but for its ship. */
  get numbers() {
    const { id, alternative, givens } = this.variant;
    return { source: this.pack.source, alternative, givens, isTwin: isTwin(id) };
  }

  lay() {
    const { variant, problem } = this;
    const at = site.problems.indexOf(problem);
    const title = site.isInOrder ? `${at + 1}. ${variant.title}` : variant.title;
    document.title = `${title} · ${site.title}`;
    /** @type {HTMLElement} */ (document.querySelector(".heading h1")).textContent = title;
    byId("view").classList.toggle("has-pad", Boolean(this.pad));
    this.form.firstElementChild?.insertAdjacentHTML("beforeend", variant.figure);
    for (const image of this.form.querySelectorAll("img")) {
      image.src = this.pack.pictures[image.dataset.picture ?? ""];
    }
    if (variant.awaitsFigure) {
      const words = "The figure will appear once the marker has loaded.";
      this.form.firstElementChild?.append(make("figure", { id: "awaited" }, words));
    }
    byId("booklet").hidden = !variant.ship;
    byId("lesson").hidden = !site.lessons.includes(problem.topic);
    byId("new").hidden = byId("again").hidden = this.isHomework;
    byId("switch").hidden = !variant.twin;
    byId("switch").textContent = this.pad ? "Use the boxes" : "Use your own lines";
    byId("hint").hidden = byId("hint-key").hidden = site.homework?.hints === false;
    const next = site.problems[at + 1];
    if (next) Object.assign(byId("onward"), { href: addressOf(next), textContent: "Next problem" });
    byId("onward").hidden = site.problems.length === 1;
    reachable(this.form);
    makeRoomForDock();
    const statement = /** @type {HTMLElement} */ (this.form.firstElementChild);
    statement.classList.toggle("is-tall", statement.offsetHeight > innerHeight - 24);
    this.redraw();
  }

  wire() {
    const part = () => (this.current.dataset.lesson ?? "0").split(".").map(Number);
    /** @type {Record<string, () => unknown>} */
    const actions = {
      check: () => whileBusy("check", () => this.check()),
      hint: () => whileBusy("hint", () => this.hint()),
      solution: () => whileBusy("solution", () => this.solve()),
      new: () => this.renew(),
      again: () => this.renew(),
      switch: () => this.restart("other way"),
      "last-stage": () => this.restart("other way"),
      booklet: () => showBooklet(this.variant.ship),
      lesson: () => showLesson(site.lessons.indexOf(this.problem.topic)),
      explain: () => showLesson(part()[0], part()[1]),
      recall: () => showPanel(this.variant.title, questionIn(this.form)),
      tally: () => this.goToResult(),
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id).addEventListener("click", guarded(action));
    }
    wireBoxes(this.boxes, this.undo, (words) => this.redraw(words));
    for (const field of this.fields) {
      field.addEventListener("input", () => this.edited(field));
      field.addEventListener("focus", () => {
        this.current = field;
        this.redraw();
        if (field !== this.pad?.field) bringIntoView(field);
      });
    }
    for (const change of ["focus", "blur"]) {
      this.pad?.field.addEventListener(
        change,
        guarded(() => this.calculator?.update()),
      );
    }
    this.offerReplacedLines();
    this.form.addEventListener("submit", (event) => event.preventDefault());
    this.form.addEventListener("keydown", (event) => {
      const hint = byId("hint").hidden || this.current.matches("textarea") ? null : byId("hint");
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("check").click();
      else if (event.key === "?" && hint) hint.click();
      else if (event.key === "Escape") byId("recall").focus();
      else return;
      event.preventDefault();
    });
  }

  followCaret() {
    const { pad } = this;
    if (!pad || document.activeElement !== pad.field) return;
    const { value, selectionStart, selectionEnd } = pad.field;
    const caret = `${selectionStart} ${selectionEnd} ${value}`;
    if (caret === this.caret) return;
    this.caret = caret;
    this.redraw();
    if (selectionStart === selectionEnd) bringIntoView(pad.field);
    guarded(() => this.calculator?.update())();
  }

  offerReplacedLines() {
    const { pad } = this;
    const lines = this.attempt.replacedLines;
    if (!(pad && lines && checksLeft(this.store, this.attempt))) return;
    pad.askAboutReplacedLines((isWanted) => {
      if (!this.catchUp()) return;
      const both = `${pad.field.value.trimEnd()}\n\n${lines}`.trimStart();
      if (isWanted) this.undo.put(new Map([[pad.field, both]]));
      this.save({ replacedLines: "" });
    });
  }

  /**
   * Null if the student has gone to another page, or to other numbers, meanwhile.
   * @template {Exclude<keyof Replies, "progress" | "calculate">} Task
   * @param {Task} task
   * @returns {Promise<(Replies[Task] & {edited: Field[], wasChecked: boolean}) | null>}
   */
  async ask(task, cell = "") {
    await startMarker();
    await this.calculator?.finished;
    const { order } = this.variant;
    const ship = this.variant.ship && (await bookletOf(this.variant.ship)).data;
    const { attempt, isHomework } = this;
    const answers = Object.fromEntries(this.fields.map(({ name, value }) => [name, value]));
    const line = this.pad && this.pad.at + 1;
    const [wasChecked, before] = [attempt.isChecked, marksAndHelp(attempt)];
    const problem = { ...this.numbers, order, ship, isHomework };
    const reply = await ask(task, { ...problem, attempt, answers, cell, line });
    if (!this.catchUp()) return null;
    // The reply's changes would undo what another tab or another button has done meanwhile.
    if (marksAndHelp(this.attempt) !== before) return this.ask(task, cell);
    const edited = this.fields.filter(({ name, value }) => value !== answers[name]);
    return { ...reply, edited, wasChecked };
  }

  /** Shows again what had been shown, which spends no check and no hint. */
  async resume() {
    const opened = await this.ask("open");
    if (!opened) return;
    const awaited = document.getElementById("awaited");
    if (awaited) awaited.outerHTML = opened.figure;
    this.hints = opened.hints;
    const checked = this.attempt.isChecked && (await this.ask("check"));
    if (checked && this.attempt.isChecked && !checked.edited.length) this.showResult(checked);
    if (this.form.isConnected) this.redraw();
  }

  /**
   * Takes up what another tab has saved. False if this page's numbers are no longer the ones in use.
   * @param {Field} [typedIn] A box whose text is newer than anything saved.
   */
  catchUp(typedIn) {
    if (!this.form.isConnected) return false;
    const attempts = this.store.load(this.problem.key);
    const [saved] = attempts;
    const isSame = saved?.variant === this.variant.id;
    if (!isSame && saved?.touched > this.attempt.touched) {
      if (variantIn(this.pack, saved.variant)) {
        new ProblemPage(this.store, this.problem, this.pack);
      } else {
        this.form.inert = true;
        warn("changed", "Another tab has a different version of this problem. Reload this page.");
      }
      return false;
    }
    if (isSame && saved.touched >= this.attempt.touched) {
      const before = this.attempt;
      this.attempts = attempts;
      this.showAnswersChangedSince(before, typedIn);
      if (saved.touched > before.touched) guarded(() => this.resume())();
    }
    this.redraw();
    return true;
  }

  /** @param {Attempt} before @param {Field} [typedIn] */
  showAnswersChangedSince(before, typedIn) {
    this.fields.forEach((field, at) => {
      const answer = this.attempt.answers[at] ?? "";
      if (field === typedIn || answer === (before.answers[at] ?? "")) return;
      field.value = answer;
      field.dispatchEvent(new Event("change"));
      this.dropVerdict(field);
      this.undo.forget();
    });
  }

  /** Only straight after `catchUp`, so that older work never replaces newer. @param {Partial<Attempt>} changes */
  save(changes, isUrgent = true) {
    const before = JSON.stringify(this.attempt);
    if (JSON.stringify(Object.assign(this.attempt, changes)) === before) return;
    this.attempt.touched = stampAfter(this.attempt.touched);
    this.store.save(this.problem.key, this.attempts, isUrgent);
  }

  /** @param {Field} field */
  edited(field) {
    if (!this.catchUp(field)) return;
    const answers = this.fields.map((box, at) =>
      box.value || box === field ? box.value : (this.attempt.answers[at] ?? null),
    );
    this.save({ answers, filled: filledOf(answers), isChecked: false }, false);
    this.dropVerdict(field);
    this.redraw();
    this.followCaret();
  }

  /** @param {Field} field */
  dropVerdict(field) {
    // An empty box has its verdict from the lines.
    const boxes = field === this.pad?.field ? this.boxes.filter(({ value }) => !value) : [field];
    for (const box of boxes) {
      delete this.verdicts[box.name];
      showVerdict(box, undefined);
    }
  }

  redraw(notice = "") {
    const { attempt, checked, current, fields, pad } = this;
    const left = checksLeft(this.store, attempt);
    pad?.element.classList.toggle("is-stale", !attempt.isChecked);
    const hints = this.hints[current.name];
    const { taken = [], hasMore = true } = hints ?? {};
    if (current === pad?.field) {
      const said = notice || this.calculator?.notice || "";
      pad.showCaret();
      showNote(current, pad.markAtCaret, hints, said, `Line ${pad.at + 1}`);
    } else showNote(current, this.verdicts[current.name], hints, notice);
    const limit = Number.isFinite(left) ? `${counted(left, "check")} left` : "";
    const best = attempt.checks ? `Best so far ${bestOf(attempt)}` : "";
    const { label, says } = this.store.credit();
    const terms = this.isHomework ? [label, limit, best] : [this.problem.topic, label];
    byId("terms").textContent = terms.filter(Boolean).join(" · ");
    byId("check").textContent = limit ? `Check (${left})` : "Check";
    byId("check").ariaLabel = limit ? `Check (${left} left)` : null;
    byId("check").toggleAttribute("disabled", !left);
    byId("hint").textContent = taken.length && hasMore ? `Hint ${taken.length + 1}` : "Hint";
    const standing = checked ? [...checked.standing, says] : [];
    if (byId("standing").textContent !== standing.join("")) {
      byId("standing").replaceChildren(...standing.map((words) => make("p", {}, words)));
    }
    const filled = pad?.tally(this.boxes) ?? `${attempt.filled} of ${fields.length} filled`;
    byId("tally").textContent = checked && attempt.isChecked ? checked.tally : filled;
    byId("tally").toggleAttribute("disabled", !checked);
    byId("result").classList.toggle("is-stale", !attempt.isChecked);
    if (left) return;
    for (const field of fields) {
      field.setAttribute(field.matches("select") ? "disabled" : "readonly", "");
    }
  }

  async check() {
    if (!this.catchUp()) return;
    const { fields, boxes, pad } = this;
    const { filled, isChecked } = this.attempt;
    const left = checksLeft(this.store, this.attempt);
    if (!filled) return this.redraw(`${pad ? "Write a line" : "Fill in a box"} or two first.`);
    if (pad?.refusal) return this.redraw(pad.refusal);
    if (!isChecked && Number.isFinite(left) && (left === 1 || filled < fields.length)) {
      const question = left === 1 ? "Use your last check?" : `Use one of your ${left} checks?`;
      const lines = pad ? `written ${counted(pad.written, "line")} of working, and ` : "";
      const soFar = `You have ${lines}filled ${filledOf(boxes.map(({ value }) => value))} of the ${boxes.length} boxes.`;
      if (!(await confirmed(question, soFar, "Check"))) return;
    }
    const checked = await this.ask("check");
    // Another tab may have used the last check meanwhile.
    if (!(checked && checksLeft(this.store, this.attempt))) return;
    const { attempt } = this;
    this.save({
      ...checked.changes,
      isChecked: !checked.edited.length,
      checks: attempt.checks + Number(!checked.wasChecked),
      ...(pad && { hintedStep: "" }),
    });
    if (pad) delete this.hints[pad.field.name];
    for (const { name } of checked.edited) delete checked.cells[name];
    this.showResult(checked);
    byId("spoken").textContent = checked.tally;
    const faulty = boxes.find(({ name }) => isFaulty(checked.cells[name]));
    const isDone = attempt.filled === fields.length || !checked.changes.outOf;
    if (pad?.goToFault()) {
      this.current = pad.field;
      this.redraw();
    } else if (faulty) this.goTo(faulty);
    else if (isDone || checked.isFull || left === 1) this.goToResult();
    else this.redraw(`${checked.tally} so far, with nothing wrong.`);
    if (!this.isHomework) updateProgress(this.store).catch(console.error);
  }

  /** @param {Checked} checked */
  showResult(checked) {
    const { cells, marks, share, isFull, feedback } = checked;
    this.checked = checked;
    this.verdicts = cells;
    for (const box of this.boxes) showVerdict(box, cells[box.name]);
    this.pad?.mark(checked.lines);
    const hasLastStage = isFull && Boolean(this.variant.twin) && !this.pad;
    byId("last-stage").hidden = !hasLastStage;
    byId("again").classList.toggle("main", !hasLastStage);
    byId("marks").textContent = marks;
    Object.assign(byId("share"), { max: 1, value: share });
    byId("feedback").innerHTML = feedback;
    byId("result").hidden = false;
    byId("result").classList.toggle("is-full", isFull);
    this.redraw();
  }

  /** On a phone the keyboard would hide the feedback. @param {Field} field */
  goTo(field) {
    this.current = field;
    if (matchMedia("(pointer: coarse)").matches) byId("check").focus();
    else enter(field);
    this.redraw();
    field.scrollIntoView({ block: "center", inline: "nearest" });
  }

  goToResult() {
    byId("marks").focus({ preventScroll: true });
    byId("result").scrollIntoView({ block: "start" });
  }

  async hint() {
    const { name } = this.current;
    if (this.current === this.pad?.field) {
      const { filled, isChecked } = this.attempt;
      const left = checksLeft(this.store, this.attempt);
      // It would say which line is wrong, without spending a check.
      const isFreeCheck = filled && !isChecked && left > 0 && Number.isFinite(left);
      const refusal = this.pad.refusal || (isFreeCheck && CHECK_FIRST);
      if (refusal) return this.redraw(refusal);
    }
    let reply = await this.ask("hint", name);
    // Whether a hint is free would tell which boxes are right, without a check.
    if (reply?.showsValues && this.isHomework && checksLeft(this.store, this.attempt)) {
      const cost = this.pad
        ? "A value that it shows earns nothing, unless you already have it right."
        : "A box whose value it shows earns nothing, unless you already have it right.";
      if (!(await confirmed("Take the next hint?", cost, "Show it"))) return;
      reply = await this.ask("hint", name);
    }
    if (!reply) return;
    this.hints[name] = reply.hints;
    this.save(reply.changes);
    this.redraw(reply.notice);
  }

  async solve() {
    let reply = await this.ask("solution");
    if (!reply) return;
    const { attempt, isHomework } = this;
    const canImprove = checksLeft(this.store, attempt) && !hasFullMarks(attempt);
    const ending = "This ends the problem. Your best check so far stands, and you get no more.";
    const cost = isHomework ? canImprove && ending : reply.cost;
    if (cost) {
      if (!(await confirmed("Show the worked solution?", cost, "Show it"))) return;
      reply = await this.ask("solution");
      if (!reply) return;
    }
    this.save(isHomework ? { isEnded: true } : reply.changes);
    this.redraw();
    showPanel("Worked solution", reply.html);
  }

  async renew() {
    const isAtStake = this.attempt.filled && !this.attempt.passed;
    const cost = "What you have typed for these numbers will be cleared.";
    if (isAtStake && !(await confirmed("Start with new numbers?", cost, "New numbers"))) return;
    this.restart("new numbers");
  }

  /** @param {Start} start */
  restart(start) {
    if (!this.catchUp()) return;
    new ProblemPage(this.store, this.problem, this.pack, start);
    scrollTo(0, 0);
    /** @type {HTMLElement} */ (document.querySelector("main h1")).focus();
  }
}
