// Set: each change is saved as it is made, and the page is then drawn again with its preview.

import { isField, update } from "./setting_update.js";
import { complain } from "./teach.js";

/** @typedef {import("./setting_update.js").Field} Field */

const NOT_SAVED =
  "Keelmark is no longer running, so this change is not saved. Copy what you typed.";
const PAUSE_IN_TYPING = 500;
/** Half a number seldom suits a ship, and finding that out is slow. */
const PAUSE_IN_A_NUMBER = 1200;
const PAUSE_BEFORE_CHECKING_ALL = 700;

/** @type {Set<Field>} */
const unsent = new Set();
/** @type {Field | null} The server would give its text back without the space just typed. */
let typingIn = null;
/** @type {Promise<void> | null} */
let saving = null;
/** Counts up, so that an answer which has been overtaken is not shown. */
let drawings = 0;
/** @type {Promise<unknown>} */
let lastAsked = Promise.resolve();
let timer = 0;
/** @type {HTMLTextAreaElement | null} */
let lastText = null;

const editor = () => /** @type {HTMLFormElement | null} */ (document.querySelector("form#editor"));
const isBusy = () => unsent.size > 0 || saving !== null;

/** @param {string} words */
function say(words) {
  document.querySelector("#saving")?.replaceChildren(words);
}

/** @param {Response} answer */
async function pageOf(answer) {
  return new DOMParser().parseFromString(await answer.text(), "text/html");
}

/** @param {Document} page */
function show(page) {
  const [old, fresh] = [document, page].map((each) => each.querySelector("#setting"));
  if (!old || !fresh) return false;
  update(old, fresh, (field) => unsent.has(field) || field === typingIn);
  document.querySelector("h1")?.replaceChildren(...(page.querySelector("h1")?.childNodes ?? []));
  document.title = page.title;
  return true;
}

/**
 * The server cannot drop a preview that it has begun, so it is asked for only one at a time.
 * @param {string[]} stages
 */
async function draw(stages, pause = 0) {
  const turn = ++drawings;
  try {
    for (const stage of stages) {
      if (stage === "all") await new Promise((resume) => setTimeout(resume, pause));
      await lastAsked.catch(() => null);
      if (turn !== drawings) return;
      const address = new URL(location.href);
      address.searchParams.set("stage", stage);
      const asked = fetch(address).then(pageOf);
      lastAsked = asked;
      const page = await asked;
      if (turn !== drawings || isBusy()) return;
      if (!show(page)) return showTrouble(page);
    }
  } catch {
    if (turn === drawings) complain("Keelmark is no longer running. Start it again.");
  }
}

function stages() {
  const listed = document.querySelector("#setting")?.getAttribute("data-stages");
  return listed ? listed.split(" ") : [];
}

/** @param {Document} page */
function showTrouble(page) {
  const said = [...page.querySelectorAll("#notices p, .notice.fault p")];
  complain([...new Set(said.map((line) => line.textContent))].join(" "));
}

/** Saving the same twice does no harm, so the one-use key is left for the form's buttons. */
function typed() {
  const data = new URLSearchParams();
  for (const [name, value] of new FormData(editor() ?? undefined)) data.append(name, `${value}`);
  data.delete("once");
  return data;
}

async function send() {
  const sent = [...unsent];
  unsent.clear();
  try {
    const address = editor()?.getAttribute("action") ?? "";
    const answer = await fetch(address, { method: "POST", body: typed() });
    const page = await pageOf(answer);
    if (show(page)) {
      history.replaceState(null, "", answer.url);
      document.querySelector("#notices")?.replaceChildren();
      return true;
    }
    showTrouble(page);
  } catch {
    complain(NOT_SAVED);
  }
  for (const field of sent) unsent.add(field);
  return false;
}

async function sendAll() {
  let isSaved = true;
  while (isSaved && unsent.size) isSaved = await send();
  saving = null;
  say(isSaved ? "Saved." : "Not saved.");
  if (isSaved) draw(stages(), PAUSE_BEFORE_CHECKING_ALL);
}

function save() {
  clearTimeout(timer);
  if (unsent.size) saving ??= sendAll();
  return saving;
}

/** @param {string} address */
function goInPlace(address) {
  history.replaceState(null, "", address);
  document.querySelector("#preview")?.setAttribute("aria-busy", "true");
  return draw(["preview"]);
}

/** @param {HTMLFormElement} form */
function search(form) {
  const address = new URL(location.href);
  for (const [name, value] of new FormData(form)) address.searchParams.set(name, `${value}`);
  goInPlace(address.href);
}

/** @param {Event} event */
function noteChange({ target, type }) {
  if (!isField(target)) return;
  const isTyped = ["text", "textarea", "search"].includes(target.type);
  if (isTyped !== (type === "input")) return;
  typingIn = isTyped ? target : null;
  clearTimeout(timer);
  drawings++;
  if (target.form?.getAttribute("id") === "search") {
    timer = setTimeout(search, isTyped ? 150 : 0, target.form);
  } else if (target.form === editor()) {
    unsent.add(target);
    say("Saving…");
    const pause = target.closest(".given") ? PAUSE_IN_A_NUMBER : PAUSE_IN_TYPING;
    timer = setTimeout(save, isTyped ? pause : 0);
  }
}

document.addEventListener("input", noteChange);
document.addEventListener("change", noteChange);

document.addEventListener("focusout", ({ target }) => {
  if (target instanceof HTMLTextAreaElement) lastText = target;
  if (target === typingIn && target instanceof Element && target.closest("#editor")) {
    typingIn = null;
    save();
  }
});

document.addEventListener("click", async (event) => {
  const control = event.target instanceof Element && event.target.closest("a, [data-insert]");
  if (control instanceof HTMLButtonElement) return insert(control.dataset.insert ?? "");
  const isPlainClick = !(event.ctrlKey || event.metaKey || event.shiftKey);
  if (!(control instanceof HTMLAnchorElement) || control.target || !isPlainClick) return;
  const [address, isInPlace] = [control.href, control.hasAttribute("data-in-place")];
  if (!isInPlace && !isBusy()) return;
  event.preventDefault();
  await save();
  if (!isInPlace) return location.assign(address);
  await goInPlace(address);
  if (control.id !== "other-numbers") {
    document.querySelector("#leaves")?.scrollTo(0, 0);
  }
  // In a narrow window the preview lies below the bank's long list.
  if (control.closest(".listing") && matchMedia("(max-width: 56rem)").matches) {
    document.querySelector("#preview")?.scrollIntoView();
  }
  if (stages().includes("all")) draw(["all"]);
});

/** @param {string} name */
function insert(name) {
  const field = lastText?.isConnected ? lastText : document.querySelector("#field-statement");
  if (!(field instanceof HTMLTextAreaElement)) return;
  field.focus();
  field.setRangeText(name, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement)) return;
  const isOnlySaving = form === editor() && !submitter?.getAttribute("name");
  if (form.getAttribute("id") === "search") {
    event.preventDefault();
    search(form);
  } else if (isOnlySaving || isBusy()) {
    event.preventDefault();
    await save();
    if (!isOnlySaving && !isBusy()) form.requestSubmit(submitter?.isConnected ? submitter : null);
  } else drawings++;
});

// A reload or a closed tab cannot wait for an answer. What could not be saved is worth a question.
window.addEventListener("beforeunload", (event) => {
  drawings++;
  if (!isBusy()) return;
  const isRefused = document.querySelector("#notices .fault") !== null;
  const isSent = navigator.sendBeacon(editor()?.getAttribute("action") ?? "", typed());
  if (isRefused || !isSent) event.preventDefault();
});

const open = document.querySelector(".entry.is-open");
const isFarDown = open && open.getBoundingClientRect().top > 0.55 * innerHeight;
if (isFarDown && !document.querySelector("#notices p, [autofocus]")) open.scrollIntoView();
draw(stages());
