// What every screen of the app does. The server draws the pages.

const GONE = "Keelmark is no longer running. Start it again: all that was saved is kept.";

/** @param {string} words */
export function complain(words) {
  const notice = Object.assign(document.createElement("p"), { textContent: words });
  notice.className = "notice fault";
  notice.setAttribute("role", "alert");
  document.querySelector("#notices")?.replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLInputElement} field */
function sendFiles(field) {
  const [files, most] = [[...(field.files ?? [])], Number(field.dataset.mostBytes)];
  if (files.reduce((bytes, file) => bytes + file.size, 0) > most) {
    const what = files.length > 1 ? "These files together are" : `${files[0].name} is`;
    complain(`${what} larger than the limit of ${(most / 1e6).toLocaleString("en")} MB.`);
    field.value = "";
  } else if (files.length) field.form?.requestSubmit();
}

/** @param {HTMLElement} card */
async function followProgress(card) {
  try {
    const answer = await fetch(card.dataset.progress ?? "");
    const { running, words, done, total } = await answer.json();
    if (!running) return location.replace(location.pathname);
    const bar = /** @type {HTMLProgressElement} */ (card.querySelector("progress"));
    if (total) Object.assign(bar, { max: total, value: done });
    else bar.removeAttribute("value");
    card.querySelector("#progress-words")?.replaceChildren(words);
    setTimeout(followProgress, 200, card);
  } catch {
    complain(GONE);
  }
}

document.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.dataset.mostBytes) sendFiles(target);
});

// A page can come between the two halves of a double click, and put another button under the second.
document.addEventListener(
  "click",
  (event) => {
    const button = event.target instanceof Element && event.target.closest("button");
    if (event.detail > 1 && button && button.form?.getAttribute("method") === "post") {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  { capture: true },
);

// A file that misses its box would otherwise take the place of the page.
for (const name of /** @type {const} */ (["dragover", "drop"])) {
  document.addEventListener(name, (event) => {
    const isOnBox = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (!isOnBox && event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

window.addEventListener("submit", (event) => {
  if (!event.defaultPrevented && event.target instanceof HTMLFormElement) {
    event.target.classList.add("is-sent");
  }
});

// The Back button must show the course as it is now.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());

const working = document.querySelector("[data-progress]");
if (working instanceof HTMLElement) followProgress(working);
const faulty = document.querySelector("[aria-invalid=true]");
if (faulty instanceof HTMLElement && !location.hash) faulty.focus();
