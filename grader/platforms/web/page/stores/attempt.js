// Which numbers a student has, what is left of the checks, and how two copies of work are merged.

import { warn } from "../dom.js";
import { site } from "../site.js";
import { isTwin, numbersOf, variantIn, variantsOf } from "../variants.js";

const MOST_ATTEMPTS_KEPT = 200;
const ALL = 1 - 1e-6;

/** Older than any work, until it is stamped. @param {string} variant @returns {Attempt} */
export function blankAttempt(variant) {
  return {
    variant,
    answers: [],
    hints: [],
    revealed: [],
    hintsCounted: 0,
    filled: 0,
    touched: 0,
    checks: 0,
    isChecked: false,
    best: 0,
    isEnded: false,
  };
}

/** Now, or just after `touched` if the device that wrote it had a faster clock. */
export function stampAfter(touched = 0) {
  return Math.max(Date.now(), Math.round(touched * 1000) + 1) / 1000;
}

/**
 * The saved attempts, headed by one that this export has the numbers for.
 * @param {Store} store @param {Problem} problem @param {Pack} pack @param {Start} start
 */
export function attemptsAt(store, { key }, pack, start) {
  const attempts = store.load(key);
  const [last] = attempts;
  const shown = variantIn(pack, last?.variant);
  if (shown && start === "as saved") return attempts;
  if (!shown && last?.filled) {
    warn("changed", "This problem has been changed since you worked on it, so it has new numbers.");
  }
  const own = pack.variants[hash(`${store.student} ${key}`) % pack.variants.length];
  if (store.isHomework) {
    return [{ ...blankAttempt(own.id), best: last?.best ?? 0, touched: last?.touched ?? 0 }];
  }
  const isSwitch = start === "other way";
  const isInLines = Boolean(shown) && isTwin(last.variant) !== isSwitch;
  // A visit that does not count must not rehearse the numbers of one that does.
  const all = variantsOf(pack, isInLines);
  const free = all.filter((variant) => store.student === null || variant !== own);
  const isUntouched = isSwitch && !isBegun(last);
  const kept = attempts.slice(Number(isUntouched));
  const waiting = kept.find(({ variant }) => isTwin(variant) === isInLines);
  const isResumed = isSwitch && waiting?.answers.length && variantIn(pack, waiting.variant);
  // Numbers that have been worked one way would give the answers away for the other.
  const same = free.find(({ id }) => isUntouched && numbersOf(id) === numbersOf(last.variant));
  const next = isResumed ? waiting : blankAttempt((same ?? newNumbers(free, kept) ?? own).id);
  const otherWay = kept.find(({ variant }) => isTwin(variant) !== isInLines);
  const past = kept
    .filter((attempt, at) => at < MOST_ATTEMPTS_KEPT || attempt.passed)
    .filter((attempt) => attempt !== next)
    .map((attempt) => (attempt === otherWay ? attempt : withoutAnswers(attempt)));
  const started = [{ ...next, touched: stampAfter(last?.touched) }, ...past];
  store.save(key, started);
  return started;
}

/** @param {Variant[]} variants @param {Attempt[]} attempts @returns {Variant | undefined} */
function newNumbers(variants, attempts) {
  const seen = attempts.map(({ variant }) => numbersOf(variant));
  const unseen = variants.filter(({ id }) => !seen.includes(numbersOf(id)));
  const others = variants.filter(({ id }) => numbersOf(id) !== seen[0]);
  // Those whose figures are ready come first, since they show whole before Python has loaded.
  const ready = unseen.filter((variant) => !variant.awaitsFigure);
  const choice = [ready, unseen, others].find((list) => list.length) ?? variants;
  return choice[Math.floor(Math.random() * choice.length)];
}

/** @param {Attempt} attempt */
function isBegun({ filled, checks, hints, revealed }) {
  return Boolean(filled || checks || revealed.length || hints.some(Boolean));
}

/** @param {Attempt} attempt @returns {Attempt} */
function withoutAnswers(attempt) {
  return { ...attempt, answers: [], hints: [], revealed: [] };
}

/**
 * Two copies of one problem's work as one. Nothing earned or spent in either is undone. The later
 * copy's answers stand, and the earlier fills the boxes in which the later was never typed.
 * @param {Attempt} first It wins a tie. @param {Attempt | undefined} second @returns {Attempt}
 */
export function merged(first, second) {
  if (!second) return first;
  const [later, earlier] = second.touched > first.touched ? [second, first] : [first, second];
  const best = Math.max(later.best, earlier.best);
  if (later.variant !== earlier.variant) return { ...later, best };
  /** @param {"answers" | "hints"} list */
  const places = (list) => [...Array(Math.max(later[list].length, earlier[list].length)).keys()];
  const answers = places("answers").map((at) => later.answers[at] ?? earlier.answers[at] ?? null);
  const isAsChecked = answers.every((answer, at) => (answer ?? "") === (later.answers[at] ?? ""));
  return {
    ...later,
    answers,
    filled: filledOf(answers),
    hints: places("hints").map((at) => Math.max(later.hints[at] ?? 0, earlier.hints[at] ?? 0)),
    revealed: [...new Set([...later.revealed, ...earlier.revealed])],
    checks: Math.max(later.checks, earlier.checks),
    isChecked: later.isChecked && isAsChecked,
    best,
    isEnded: later.isEnded || earlier.isEnded,
  };
}

/** @param {Attempt["answers"]} answers */
export function filledOf(answers) {
  return answers.filter((answer) => answer?.trim()).length;
}

/** @param {Attempt} attempt */
export function hasFullMarks({ best }) {
  return best >= ALL;
}

/** @param {Store} store @param {Attempt | undefined} attempt */
export function checksLeft(store, attempt) {
  if (!store.isHomework) return Infinity;
  const limit = site.homework?.checks ?? Infinity;
  return attempt?.isEnded ? 0 : Math.max(0, limit - (attempt?.checks ?? 0));
}

/** Rounded down, so that only full marks show as 100 %. @param {Attempt} attempt */
export function bestOf({ best }) {
  return `${Math.floor(best * 100 + 1e-4)} %`;
}

/** FNV-1a, then stirred, since a class's ids differ in few bits. @param {string} text */
function hash(text) {
  let value = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) value = Math.imul(value ^ byte, 0x01000193);
  for (const odd of [0x85ebca6b, 0xc2b2ae35]) value = Math.imul(value ^ (value >>> 16), odd);
  return (value ^ (value >>> 16)) >>> 0;
}
