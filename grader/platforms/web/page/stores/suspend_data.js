// Attempts as the text of `cmi.suspend_data`, and back.
//
// Semicolons part the format, the registration and the problems. Commas part a problem's fields:
//   key, variant, checks, best, flags, help, touched, answers
// `best` is in millionths. `help` has a digit for each box: its hints, and REVEALED more if its value
// was given away. `touched` is in milliseconds, in base 36. The last two are left off where there was
// no room for them. Format 1 had no registration and no `touched`.

import { warn } from "../dom.js";
import { blankAttempt, filledOf } from "./attempt.js";

/** One less than a platform holds, since a resend adds a semicolon. */
const ROOM = 4095;
const FORMAT = "2";
const MOST_CHECKS = 999;
const REVEALED = 5;
/** A box that was typed in and then emptied. */
const EMPTIED = "~";
/** Free working has too many of them to spend five characters on each. */
const LINE_END = "}";

/** @type {Record<string, RegExp>} */
const ENTRIES = {
  1: /^([^,]+),(\w+),(\d+),(\d+),(\d),(\d*)(?:,()(.*))?$/,
  2: /^([^,]+),(\w+),(\d+),(\d+),(\d),(\d*)(?:,([\da-z]+),(.*))?$/,
};

/**
 * The latest problems keep their answers. `leftOut` has the keys of those that had no room.
 * @param {string} registration @param {Work} work
 */
export function written(registration, work) {
  const entries = [...work]
    .sort(([, first], [, second]) => first.touched - second.touched)
    .map(([key, attempt]) => ({ key, attempt, text: marksOf(key, attempt) }));
  const text = () => [FORMAT, registration, ...entries.map((entry) => entry.text)].join(";");
  /** @type {string[]} */
  const leftOut = [];
  for (const entry of [...entries].reverse()) {
    const answers = answersOf(entry.attempt);
    if (text().length + answers.length <= ROOM) entry.text += answers;
    else leftOut.push(entry.key);
  }
  return { text: text(), leftOut };
}

/**
 * @param {string} data
 * @param {(key: string, variant: string) => unknown} overflow Answers that format 1 had no room for.
 */
export function read(data, overflow) {
  const [format, ...texts] = (data || "1").replace(/;$/, "").split(";");
  const registration = (format === FORMAT && texts.shift()) || "";
  const entries = texts.map((text) => ENTRIES[format]?.exec(text)?.slice(1));
  if (!(ENTRIES[format] && entries.every(Boolean))) {
    warn("damaged", "Some work that the course had saved could not be read. Tell your instructor.");
  }
  /** @type {Work} */
  const work = new Map();
  for (const [key, variant, checks, best, flags, help, touched, answers] of entries.filter(
    (entry) => entry !== undefined,
  )) {
    const typed = answers ?? (format === "1" ? overflow(key, variant) : null);
    const boxes = typeof typed === "string" ? typed.split("|").map(decoded) : [];
    const digits = [...help].map(Number);
    work.set(key, {
      ...blankAttempt(variant),
      answers: boxes,
      hints: digits.map((digit) => digit % REVEALED),
      hintsCounted: digits.filter(Boolean).length,
      revealed: digits.flatMap((digit, at) => (digit >= REVEALED ? [at] : [])),
      filled: filledOf(boxes),
      touched: parseInt(touched || "0", 36) / 1000,
      checks: Number(checks),
      best: Number(best) / 1e6,
      isChecked: boxes.length > 0 && Boolean(Number(flags) & 1),
      isEnded: Boolean(Number(flags) & 2),
    });
  }
  return { registration, work };
}

/** Whether it was read with no answers, for want of room. @param {Attempt} attempt */
export function lacksAnswers({ answers, touched }) {
  return !(answers.length || touched);
}

/** @param {string} key @param {Attempt} attempt */
function marksOf(key, { variant, checks, best, isChecked, isEnded, hints, revealed }) {
  const boxes = Math.max(hints.length, ...revealed.map((at) => at + 1));
  const help = Array.from(
    { length: boxes },
    (_, at) => (hints[at] ?? 0) + REVEALED * Number(revealed.includes(at)),
  );
  const flags = Number(isChecked) + 2 * Number(isEnded);
  const digits = help.join("").replace(/0+$/, "");
  return [
    key,
    variant,
    Math.min(checks, MOST_CHECKS),
    Math.round(best * 1e6),
    flags,
    digits,
  ].join();
}

/** @param {Attempt} attempt */
function answersOf(attempt) {
  if (lacksAnswers(attempt)) return "";
  const typed = Array.from(attempt.answers, encoded).join("|").replace(/\|+$/, "");
  return `,${Math.round(attempt.touched * 1000).toString(36)},${typed}`;
}

/** In plain ASCII, since platforms differ in how they count the rest. @param {string | null} answer */
function encoded(answer) {
  if (answer === "") return EMPTIED;
  return (answer ?? "").replace(/[^ -{]|["%&';<>\\]/g, (sign) =>
    sign === "\n" ? LINE_END : `%${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** @param {string} text */
function decoded(text) {
  if (text === EMPTIED) return "";
  const lines = text.replaceAll(LINE_END, "\n");
  return lines.replace(/%(\w{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16))) || null;
}
