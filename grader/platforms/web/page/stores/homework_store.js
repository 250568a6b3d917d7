// Homework that counts: kept in this browser, and sent to the platform with its grade.

import { warn } from "../dom.js";
import { site } from "../site.js";
import { checksLeft, hasFullMarks } from "./attempt.js";
import { Sender } from "./sender.js";
import { lacksAnswers, written } from "./suspend_data.js";

/**
 * @typedef {import("./platform.js").Platform} Platform
 * @typedef {import("./local_copy.js").LocalCopy} LocalCopy
 */

export const OPEN_AGAIN = "open the activity again from the course";
const MOST_NAMED = 3;

/** @implements {Store} */
export class HomeworkStore {
  isHomework = true;

  /** @param {Platform} platform @param {Visit} visit @param {LocalCopy} copy @param {() => void} onChange */
  constructor(platform, visit, copy, onChange) {
    this.platform = platform;
    this.visit = visit;
    this.student = visit.student;
    this.copy = copy;
    this.onChange = onChange;
    this.statusAtLaunch = platform.isConnected ? platform.get("cmi.core.lesson_status") : "";
    const onSending = () => {
      this.warnIfUnsent();
      onChange();
    };
    this.sender = new Sender(platform, () => this.report(), onSending);
    this.open(copy);
    const elsewhere = [...copy.work].filter(([, attempt]) => lacksAnswers(attempt));
    if (elsewhere.length) {
      const words = `Your answers to ${titlesOf(elsewhere.map(([key]) => key))} are in the browser you used before. Your marks are saved.`;
      warn("elsewhere", words);
    }
    addEventListener("online", () => this.sender.send());
    document.addEventListener("visibilitychange", () => document.hidden && this.sender.send());
    addEventListener("beforeunload", (event) => {
      this.sender.send();
      if (this.sender.isFailing) event.preventDefault();
    });
  }

  get shelf() {
    return this.copy.shelf;
  }

  /** @param {LocalCopy} copy */
  open(copy) {
    this.copy = copy;
    this.visit.registration = copy.registration;
    copy.saveAll();
    copy.shelf.watch(() => {
      // Now, and not as this tab closes, when another device may have sent newer work.
      this.sender.sendLater();
      this.onChange();
    });
    this.sender.send();
    this.warnIfUnsent();
  }

  /** @param {string} key */
  load(key) {
    const attempt = this.copy.load(key);
    return attempt ? [structuredClone(attempt)] : [];
  }

  /** @param {string} key @param {Attempt[]} attempts */
  save(key, [attempt], isUrgent = false) {
    warn("recovered", "");
    this.copy.save(key, structuredClone(attempt));
    if (isUrgent) this.sender.send();
    else this.sender.sendLater();
    this.warnIfUnsent();
  }

  /** Never below what the platform held, which may be for work that only another device has. */
  get grade() {
    return Math.max(gradeOf(this.copy.loadAll()), this.visit.recorded);
  }

  get isComplete() {
    return site.problems.every(({ key }) => isHandedIn(this.copy.load(key)));
  }

  /** @returns {import("./sender.js").Report} */
  report() {
    const work = this.copy.loadAll();
    const { text, leftOut } = written(this.copy.registration, work);
    const fate = this.copy.isStored ? "kept in this browser only" : "lost when you leave";
    const words = `The course has no room for all your answers. Your marks are saved, but what you typed for ${titlesOf(leftOut)} will be ${fate}.`;
    warn("room", leftOut.length ? words : "");
    const hasGrade = [...work.values()].some(isHandedIn) || Boolean(this.sender.sent?.grade);
    // Passed and failed are the platform's own verdicts, from its mastery score.
    const isSettled = /passed|failed|completed/.test(this.statusAtLaunch);
    const isJudged = /passed|failed/.test(this.platform.get("cmi.core.lesson_status"));
    const status = this.isComplete ? "completed" : "incomplete";
    return {
      data: text,
      grade: hasGrade ? this.grade : null,
      status: isSettled || isJudged ? null : status,
    };
  }

  warnIfUnsent() {
    const kept = this.copy.isStored
      ? "If you leave, your work is sent when you next open the activity in this browser."
      : "If you leave, that work is lost.";
    const failing = `The course did not save your latest work. Keep this page open and check your connection: it will keep trying. ${kept}`;
    const refused = `The course ended this visit when the page was reloaded. Your work is kept in this browser. To make new work count, close this page and ${OPEN_AGAIN}, in this browser.`;
    warn("store", !this.platform.isConnected ? refused : this.sender.isFailing ? failing : "");
  }

  credit() {
    const worth = `Your work so far is worth ${this.grade} %`;
    if (!this.platform.isConnected) {
      const says = `${worth}. What you do here does not count until you ${OPEN_AGAIN}.`;
      return { label: "Homework, not being sent", says };
    }
    if (this.sender.isFailing) {
      const says = `${worth}, but the course has not received the latest of it.`;
      return { label: "Homework, not sent yet", says };
    }
    const canImprove = [...this.copy.work.values()].some(
      (attempt) => checksLeft(this, attempt) && !hasFullMarks(attempt),
    );
    const lastChance =
      this.isComplete && canImprove
        ? " Every problem has been checked, so the course may not count a later visit. Make your corrections before you leave."
        : "";
    return {
      label: "Homework",
      says: `Your grade for this activity is ${this.grade} %.${lastChance}`,
    };
  }
}

/** As a percentage. @param {Work} work */
export function gradeOf(work) {
  let earned = 0;
  let possible = 0;
  for (const { key, marks } of site.problems) {
    earned += marks * (work.get(key)?.best ?? 0);
    possible += marks;
  }
  return Math.round((10000 * earned) / (possible || 1)) / 100;
}

/** @param {string[]} keys */
function titlesOf(keys) {
  const titles = site.problems
    .filter(({ key }) => keys.includes(key))
    .map(({ title }) => `“${title}”`);
  if (titles.length > MOST_NAMED) return `${titles.length} problems`;
  return new Intl.ListFormat("en-GB").format(titles) || "an earlier problem";
}

/** @param {Attempt | undefined} attempt */
function isHandedIn(attempt) {
  return Boolean(attempt && (attempt.checks || attempt.best || attempt.isEnded));
}
