// The review page's keys and buttons. The server draws every page.

/** @type {(selector: string) => HTMLElement[]} */
const all = (selector) => [
  .../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector)),
];
/** @type {(selector: string) => HTMLInputElement[]} */
const fields = (selector) => /** @type {HTMLInputElement[]} */ (all(selector));

const [reason] = fields("#reason");
const [fault] = all("#fault");
const boxes = fields(".box");
const textBox = boxes.find((box) => ["reading", "words"].includes(box.dataset.takes ?? ""));
const takeUsualChoice = () => all(".choice .usual")[0]?.click();
const isBusy = () => document.body.classList.contains("is-busy");

/**
 * @param {string} words
 * @param {string} [mark] The address of the app's Mark screen, if that can put it right.
 */
function complain(words, mark) {
  fault.textContent = words;
  const link = Object.assign(document.createElement("a"), { href: mark, text: "Go to Mark" });
  if (mark) fault.append(link);
  fault.hidden = false;
}

/** @param {HTMLInputElement} field */
function startTyping(field) {
  field.focus();
  field.select();
}

/**
 * @param {string} address
 * @param {object} request
 */
async function post(address, request) {
  document.body.classList.add("is-busy");
  try {
    const body = JSON.stringify({ ...request, page: location.href });
    const answer = await (await fetch(address, { method: "POST", body })).json();
    if (answer.next) return location.assign(answer.next);
    if (answer.goodbye) {
      const words = Object.assign(document.createElement("main"), { textContent: answer.goodbye });
      all("#panes")[0].replaceChildren(words);
      for (const control of all("header nav, button, #news, #fault")) control.remove();
    } else {
      complain(answer.fault, answer.mark);
      for (const box of boxes) if (box.value) startTyping(box);
    }
  } catch {
    complain(fault.dataset.stopped ?? "");
  }
  document.body.classList.remove("is-busy");
}

/** @param {HTMLElement} button */
function decide(button) {
  const box = boxes.find((input) => input.parentElement === button.parentElement);
  if (box && !box.value.trim()) return startTyping(box);
  if ("needsReason" in button.dataset && !reason.value.trim()) return startTyping(reason);
  const chosen = fields("[name=case]").filter(
    (field) => field.type !== "checkbox" || field.checked,
  );
  return post("decide", {
    cases: chosen.map((input) => input.value),
    action: button.dataset.action,
    typed: box?.value ?? "",
    picked: button.parentElement?.querySelector("select")?.value ?? "",
    reason: reason?.value ?? "",
  });
}

/** @param {HTMLElement} button */
function press(button) {
  const { post: address, shows, action, case: key } = button.dataset;
  if (address === "decide" && !key) decide(button);
  else if (address) post(address, { cases: key?.split(" ") ?? [], action });
  else if (shows) {
    const pictures = all(`[data-shown-by="${shows}"]`);
    for (const picture of pictures) picture.hidden = !picture.hidden;
    pictures[0].scrollIntoView();
  } else {
    const ticks = fields("[type=checkbox]");
    const areAllTicked = ticks.every((tick) => tick.checked);
    for (const tick of ticks) tick.checked = !areAllTicked;
    ticks.at(-1)?.scrollIntoView({ block: "nearest" });
  }
}

/** @param {HTMLInputElement} box */
const buttonOf = (box) => /** @type {HTMLElement} */ (box.previousElementSibling);

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} field
 */
function keyInField(event, field) {
  const box = field === reason ? boxes.find((input) => input.value.trim()) : field;
  if (event.key === "Enter" && box === textBox && box && !box.value.trim()) takeUsualChoice();
  else if (event.key === "Enter" && box) decide(buttonOf(box));
  else if (event.key === "Enter" || event.key === "Escape") field.blur();
}

/** @type {KeyboardEvent | undefined} */
let lastKey;

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} box
 */
function typeInto(event, box) {
  // A name that was half typed before a click elsewhere goes on, and a reading starts afresh.
  if (box.dataset.takes === "words") return box.focus();
  startTyping(box);
  // The p of "port" has only shown the page, and is text after all.
  const isMidWord = lastKey?.key === "p" && event.timeStamp - lastKey.timeStamp < 1000;
  if (isMidWord && /^\p{L}$/u.test(event.key)) box.value = "p";
}

/** @param {KeyboardEvent} event */
function keyOnPage(event) {
  const owner = all("[data-key]").find((keyed) => keyed.dataset.key === event.key.toLowerCase());
  const box = boxes.find((input) => owner === buttonOf(input));
  if (event.key === "Enter") {
    if (!document.activeElement?.matches("a, button, summary")) takeUsualChoice();
  } else if (owner && !(textBox && event.shiftKey)) {
    event.preventDefault();
    if (box || owner === reason) startTyping(box ?? reason);
    else owner.click();
  } else if (textBox && /^(\S|Backspace|Dead)$/u.test(event.key)) typeInto(event, textBox);
  else if (boxes.length && /^[\d.,+-]$/.test(event.key)) startTyping(boxes[0]);
  lastKey = event;
}

document.addEventListener("click", ({ target, detail }) => {
  const button = target instanceof Element && target.closest("button");
  // The second half of a double click may land on the next case's page.
  if (button && !isBusy() && detail < 2) press(button);
});

document.addEventListener("keydown", (event) => {
  // A key that is held down, or pressed too soon, must not settle a case that no one has seen.
  if (isBusy() || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const field = [reason, ...boxes].find((input) => input === event.target);
  if (event.repeat && (!field || event.key === "Enter")) return;
  if (field) keyInField(event, field);
  else if (!(event.target instanceof HTMLSelectElement)) keyOnPage(event);
});

for (const list of fields("#target")) {
  list.addEventListener("change", () => {
    document.body.classList.add("is-busy");
    location.assign(list.value);
  });
}

for (const list of all(".picked select")) {
  const box = list.closest(".choice")?.querySelector("input");
  // The arrow keys go on through the list, and a digit then starts the figure.
  list.addEventListener("keydown", ({ key }) => box && /^[\d.,+-]$/.test(key) && startTyping(box));
  list.addEventListener("keyup", ({ key }) => key === "Enter" && box && startTyping(box));
}

// The Back button must not bring back a case that has been settled.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());

if (matchMedia("(width > 55rem)").matches) {
  const address = `script${location.search}`;
  all("#contents ~ #work .outlined")[0]?.scrollIntoView({ block: "center" });
  const chosen = all("#work .outlined a").find((link) => link.getAttribute("href") === address);
  chosen?.scrollIntoView({ block: "center" });
  all(".picture [aria-current]")[0]?.scrollIntoView({ block: "center" });
  const [suspect] = [...all("mark[data-tone=wrong]"), ...all(".picture mark")];
  // Until the pages are drawn, they have no height.
  window.addEventListener("load", () => suspect?.scrollIntoView({ block: "center" }));
  all("#contents [aria-current]")[0]?.scrollIntoView({ block: "nearest" });
}
