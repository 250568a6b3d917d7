// Class: finding a student, ticking many boxes, and reading a roster again as its columns are chosen.

const FOCUS = "keelmark-roster-field";

/** @param {string} text */
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** @param {string} typed */
function showOnly(typed) {
  const words = plain(typed).split(/\s+/).filter(Boolean);
  const rows = [...document.querySelectorAll("#students tbody tr:not(.editing)")];
  const found = rows.filter((row) => {
    const cells = [...row.children].slice(0, -1);
    const text = plain(cells.map((cell) => cell.textContent).join(" "));
    return !row.toggleAttribute("hidden", !words.every((word) => text.includes(word)));
  });
  document.querySelector("#found")?.replaceChildren(words.length ? `${found.length} found` : "");
}

const find = document.querySelector("#find");
if (find instanceof HTMLInputElement) find.addEventListener("input", () => showOnly(find.value));

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement && target.dataset.tick)) return;
  for (const box of target.closest("fieldset")?.querySelectorAll("input") ?? []) {
    box.checked = target.dataset.tick === "all";
  }
});

const reading = document.querySelector("#reading");
if (reading instanceof HTMLFormElement) {
  const fields = [...reading.querySelectorAll("select, input")];
  reading.addEventListener("change", ({ target }) => {
    // The columns have other names once the file is said to have no headings.
    if (target instanceof HTMLInputElement && target.name === "numbered") {
      for (const list of reading.querySelectorAll("details select")) list.removeAttribute("name");
    }
    if (target instanceof Element) sessionStorage.setItem(FOCUS, String(fields.indexOf(target)));
    reading.requestSubmit();
  });
  const last = fields[Number(sessionStorage.getItem(FOCUS) ?? -1)];
  sessionStorage.removeItem(FOCUS);
  if (last instanceof HTMLElement) {
    last.closest("details")?.setAttribute("open", "");
    last.focus();
  }
}

document.querySelector(".editing")?.scrollIntoView({ block: "center" });
// A warning at the top of the page matters more than the place in the list.
const link = document.querySelector(".changed a");
if (link instanceof HTMLElement) {
  link.focus({ preventScroll: Boolean(document.querySelector("#notices .warning")) });
}
