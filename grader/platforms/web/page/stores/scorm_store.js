// Opens a SCORM activity as homework, or as practice if the visit does not count.

import { button, warn } from "../dom.js";
import { browserStore } from "./browser_store.js";
import { gradeOf, HomeworkStore, OPEN_AGAIN } from "./homework_store.js";
import { mergeAtLaunch, startAgain } from "./local_copy.js";
import { findPlatform } from "./platform.js";
import { Shelf } from "./shelf.js";

/** @typedef {{onChange: () => void, onRestart: () => void}} Listeners */

const NO_PLATFORM = "No learning platform was found, so this is practice: no grade is sent.";
const NOT_FOR_CREDIT = {
  review: "The course opened this activity for review, so this visit does not count.",
  browse: "The course opened this activity as a preview, so this visit does not count.",
};

/**
 * Null if the platform refuses the visit, and there is no work that can safely be shown.
 * @param {Listeners} listeners @returns {Promise<Store | null>}
 */
export async function scormStore(listeners) {
  const platform = findPlatform();
  const anyones = new Shelf("localStorage");
  if (!platform) {
    if (!anyones.recall("has platform"))
      return browserStore(anyones, listeners.onChange, NO_PLATFORM);
    // Students sign in on this browser, and nothing says which of them this is.
    const words = `${NO_PLATFORM} Nothing is saved. To work for a grade, ${OPEN_AGAIN}.`;
    return browserStore(new Shelf(null), listeners.onChange, words);
  }
  anyones.keep("has platform", true);
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  const visit = platform.connect();
  if (!visit) return null;
  let beforeFinish = () => {};
  addEventListener("pagehide", () => {
    beforeFinish();
    platform.finish(visit);
  });
  // Moodle takes a visit that ends with no status for a completed one.
  if (platform.isConnected && platform.get("cmi.core.lesson_status") === "not attempted") {
    platform.set("cmi.core.lesson_status", visit.mode === "credit" ? "incomplete" : "browsed");
  }
  const { copy, onPlatform, isRecovered } = await mergeAtLaunch(platform, visit);
  visit.registration = copy.registration;
  platform.remember(visit);
  if (visit.mode !== "credit") return uncountedStore(visit, visit.mode, copy.work, listeners);

  const store = new HomeworkStore(platform, visit, copy, listeners.onChange);
  if (!(platform.isConnected || copy.isStored)) return null;
  beforeFinish = () => store.sender.send();
  if (isRecovered) {
    const words =
      "This browser held work that the course had not saved, so it has been brought back. " +
      "If you were given a new attempt, you can leave that work out.";
    const leaveOut = () => {
      warn("recovered", "");
      store.open(startAgain(visit.student, onPlatform));
      listeners.onRestart();
    };
    warn("recovered", words, button("Leave it out", leaveOut, { className: "link" }));
  }
  return store;
}

/**
 * Practice, which lasts as the tab does and never reaches the graded work. A review starts from it.
 * @param {Visit} visit @param {"review" | "browse"} mode @param {Work} work @param {Listeners} listeners
 */
function uncountedStore({ student, recorded }, mode, work, { onChange }) {
  const shelf = new Shelf(student ? "sessionStorage" : null, mode, student);
  if (mode === "review") {
    for (const [key, attempt] of work) {
      if (attempt.touched >= (shelf.load(key)[0]?.touched ?? 0)) shelf.save(key, [attempt]);
    }
    // Some platforms round a grade to a whole number.
    if (gradeOf(work) > recorded + 0.5) {
      const words = `Your saved work is worth ${gradeOf(work)} %, but the course has recorded ${recorded} %.`;
      warn("unsent", `${words} This visit cannot change that. Tell your instructor.`);
    }
  }
  const words = `${NOT_FOR_CREDIT[mode]} You can practise, but no grade is sent.`;
  return browserStore(shelf, onChange, words, student);
}
