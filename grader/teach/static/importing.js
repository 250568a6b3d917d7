// Import: choosing cells without leaving the page, and moving among them with the arrow keys.

const SCROLLED = "keelmark-import-scroll";
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const grid = document.querySelector("#cells");
const panel = /** @type {HTMLElement} */ (document.querySelector("#panel"));
const cells = [...(grid?.querySelectorAll("a") ?? [])];
/** Where a block that is chosen with Shift begins. */
let anchor = cells.find((cell) => cell.hasAttribute("aria-current")) ?? cells[0];
let current = anchor;
let latest = "";

/** @param {HTMLAnchorElement} cell @returns {[number, number]} Its row and its column. */
function placeOf(cell) {
  const [, letters, row] = /([A-Z]+)(\d+)/.exec(cell.dataset.cell ?? "") ?? [];
  return [Number(row), [...letters].reduce((sum, l) => sum * 26 + l.charCodeAt(0) - 64, 0)];
}

/** The nearest cell that way, and one in the same line before any other. @param {string} key */
function neighbour(key) {
  const [[down, across], [row, column]] = [ARROWS[key], placeOf(current)];
  const ranked = cells.flatMap((cell) => {
    const [rows, columns] = placeOf(cell).map((own, at) => own - (at ? column : row));
    const [ahead, aside] = [rows * down + columns * across, Math.abs(down ? columns : rows)];
    const distance = down ? ahead * 1000 + aside : aside * 1000 + ahead;
    return ahead > 0 ? [{ cell, distance }] : [];
  });
  return ranked.sort((a, b) => a.distance - b.distance)[0]?.cell;
}

/** The grid is one stop for the Tab key. @param {HTMLAnchorElement} cell */
function moveTo(cell) {
  current.tabIndex = -1;
  current = cell;
  cell.tabIndex = 0;
  cell.focus();
}

/** @param {boolean} isBlock */
async function choose(isBlock) {
  const address = new URL(current.href);
  if (isBlock) address.searchParams.set("cell", `${anchor.dataset.cell}:${current.dataset.cell}`);
  else anchor = current;
  latest = address.href;
  panel.setAttribute("aria-busy", "true");
  const text = await fetch(address).then(
    (answer) => answer.text(),
    () => "",
  );
  if (latest !== address.href) return;
  const page = new DOMParser().parseFromString(text, "text/html");
  const drawn = page.querySelector("#panel");
  if (!drawn) return location.assign(address);
  panel.replaceChildren(...drawn.childNodes);
  panel.removeAttribute("aria-busy");
  const marked = [...page.querySelectorAll("#cells [aria-current]")];
  const places = new Set(marked.map((cell) => cell.getAttribute("data-cell")));
  for (const cell of cells) cell.ariaCurrent = places.has(cell.dataset.cell ?? "") ? "true" : null;
  history.replaceState(null, "", address);
}

if (grid instanceof HTMLElement && current) {
  grid.removeAttribute("tabindex");
  for (const cell of cells) cell.tabIndex = cell === current ? 0 : -1;

  grid.addEventListener("click", async (event) => {
    const cell = event.target instanceof Element && event.target.closest("a");
    if (!cell || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    moveTo(cell);
    await choose(event.shiftKey);
    const isByKey = event.detail === 0;
    if (isByKey) panel.focus();
    else panel.scrollIntoView({ block: "nearest" });
  });
  grid.addEventListener("keydown", (event) => {
    const next = event.key in ARROWS && neighbour(event.key);
    if (!next) return;
    event.preventDefault();
    if (event.shiftKey && !current.ariaCurrent) anchor = current;
    moveTo(next);
    if (event.shiftKey) choose(true);
  });
  panel.addEventListener("keydown", (event) => event.key === "Escape" && current.focus());

  // A choice loads the page again, which must come back as it stood.
  panel.addEventListener("submit", () => {
    sessionStorage.setItem(SCROLLED, JSON.stringify([scrollY, grid.scrollLeft, grid.scrollTop]));
  });
  const [pageTop, left, top] = JSON.parse(sessionStorage.getItem(SCROLLED) ?? "[0, 0, 0]");
  sessionStorage.removeItem(SCROLLED);
  grid.scrollTo(left, top);
  if (!document.querySelector(".notice.fault, .notice.warning")) scrollTo(0, pageTop);
  if (current.ariaCurrent && !panel.querySelector("[aria-invalid]")) current.focus();
}
