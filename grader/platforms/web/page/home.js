// The list of problems, with how the student stands on each.

import { button, byId, counted, guarded, make } from "./dom.js";
import { ask } from "./python/marker.js";
import { showGlossary, showLesson } from "./reading.js";
import { site } from "./site.js";
import { bestOf, checksLeft } from "./stores/attempt.js";

/** @param {Problem} problem */
export function addressOf({ key }) {
  return `#${encodeURIComponent(key)}`;
}

/** Python's last word on it is kept, so that the list need not wait. @param {Store} store */
export async function updateProgress(store) {
  const records = Object.fromEntries(site.problems.map(({ key }) => [key, store.load(key)]));
  const progress = await ask("progress", { records, now: Date.now() / 1000 });
  store.shelf.keep("progress", progress);
  return progress;
}

/** @param {Store} store */
export async function showHome(store) {
  const summary = make("p", { className: "lead" });
  const onward = make("div", { className: "onward" });
  const standings = site.problems.map(() => make("span", { className: "standing" }));
  const tools = make("div", { className: "tools" }, ...readings());
  const view = byId("view");
  view.className = "home";
  view.replaceChildren(
    make("p", { className: "quiet" }, site.course),
    make("h1", { tabIndex: -1 }, site.title),
    summary,
    ...site.instructions.split(/\n\s*\n/).map((words) => make("p", {}, words)),
    onward,
    ...(site.isInOrder ? [...topics(standings), tools] : [tools, ...topics(standings)]),
  );
  if (store.isHomework) {
    summary.textContent = `${store.credit().says} Each problem's best check counts.`;
    site.problems.forEach(({ key }, at) => {
      const [attempt] = store.load(key);
      const left = checksLeft(store, attempt);
      const best = attempt?.checks ? bestOf(attempt) : "";
      const checks = Number.isFinite(left) ? `${counted(left, "check")} left` : "";
      const said = [best || (attempt?.filled ? "begun" : ""), checks].filter(Boolean);
      standings[at].textContent = attempt?.best === 1 ? "✓ 100 %" : said.join(" · ");
      standings[at].classList.toggle("is-done", attempt?.best === 1);
    });
    return;
  }
  /** @param {Progress | null} progress */
  const show = (progress) => {
    const all = site.problems.map(({ key }) => progress?.standings?.[key]);
    all.forEach((standing, at) => {
      standings[at].textContent = standing?.says ?? "";
      standings[at].classList.toggle("is-done", Boolean(standing?.isMastered));
    });
    const mastered = all.filter((standing) => standing?.isMastered).length;
    const lead = mastered
      ? `You have mastered ${mastered} of ${counted(all.length, "problem")}.`
      : "Fill in the working, and see which cell went wrong and why. One slip is charged once.";
    summary.textContent = store.credit().says || lead;
    const [key, why] = progress?.next ?? [site.problems[0].key, "not tried yet"];
    const next = site.problems.find((problem) => problem.key === key) ?? site.problems[0];
    const link = onward.querySelector("a") ?? onward.appendChild(make("a"));
    link.href = addressOf(next);
    link.replaceChildren(make("small", {}, `Next: ${why}`), next.title);
  };
  show(/** @type {Progress | null} */ (store.shelf.recall("progress")));
  updateProgress(store).then(show, () => {});
}

/** @param {HTMLElement[]} standings */
function topics(standings) {
  /** @type {Map<string, HTMLElement[]>} */
  const groups = new Map();
  site.problems.forEach((problem, at) => {
    const topic = site.isInOrder ? "" : problem.topic;
    const title = site.isInOrder ? `${at + 1}. ${problem.title}` : problem.title;
    const link = make("a", { href: addressOf(problem) }, make("span", {}, title), standings[at]);
    groups.set(topic, [...(groups.get(topic) ?? []), make("li", {}, link)]);
  });
  return [...groups].map(([topic, items]) => {
    const head = make("div", { className: "topic" }, make("h2", {}, topic || "Problems"));
    if (site.lessons.includes(topic)) head.append(lessonButton(topic, "Lesson"));
    return make("section", {}, head, make("ul", { className: "problems" }, ...items));
  });
}

function readings() {
  const lessons = site.isInOrder ? site.lessons : [];
  const buttons = lessons.map((topic) => lessonButton(topic, `Lesson: ${topic}`));
  const glossary = button("Glossary", guarded(showGlossary));
  return site.hasGlossary ? [...buttons, glossary] : buttons;
}

/** @param {string} topic @param {string} words */
function lessonButton(topic, words) {
  const open = guarded(() => showLesson(site.lessons.indexOf(topic)));
  return button(words, open, { ariaLabel: `Lesson: ${topic}` });
}
