// Makes the page that is open like one that the server has drawn, and keeps the focus, what is
// being typed, what is unfolded and how far each part is scrolled.

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Field */

/**
 * @param {unknown} node
 * @returns {node is Field}
 */
export function isField(node) {
  return [HTMLInputElement, HTMLTextAreaElement, HTMLSelectElement].some((k) => node instanceof k);
}

/**
 * @param {Element} old
 * @param {Element} fresh
 * @param {(field: Field) => boolean} isInUse
 */
export function update(old, fresh, isInUse) {
  if (isField(old) && isField(fresh)) return updateField(old, fresh, isInUse(old));
  if (fresh.hasAttribute("data-waiting")) return;
  // Only a fault unfolds what the instructor has folded away.
  const isNewlyFaulty = fresh.querySelector(".is-fault") && !old.querySelector(".is-fault");
  copyAttributes(old, fresh, isNewlyFaulty && fresh.hasAttribute("open") ? [] : ["open"]);
  const ids = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !ids.has(child.id)) child.remove();
  let next = old.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const match = firstLike(wanted, next);
    if (!match) {
      old.insertBefore(wanted, next);
      continue;
    }
    while (next && next !== match && !idOf(next)) next = withoutNode(next);
    if (next === match) next = match.nextSibling;
    else old.insertBefore(match, next);
    if (match instanceof Element && wanted instanceof Element) update(match, wanted, isInUse);
    else if (match.nodeValue !== wanted.nodeValue) match.nodeValue = wanted.nodeValue;
  }
  while (next) next = withoutNode(next);
}

/**
 * An element with an id is looked for among all that follow. Any other node must be the next.
 * @param {Node} wanted
 * @param {ChildNode | null} next
 */
function firstLike(wanted, next) {
  for (let node = next; node; node = node.nextSibling) {
    if (node.nodeName === wanted.nodeName && idOf(node) === idOf(wanted)) return node;
    if (!idOf(wanted) && (node instanceof Element || !(wanted instanceof Element))) break;
  }
  return null;
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? (node.getAttribute("id") ?? "") : "";
}

/**
 * Removes it, and gives the one that followed it.
 * @param {ChildNode} node
 */
function withoutNode(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

/**
 * @param {Field} old
 * @param {Field} fresh
 * @param {boolean} isInUse
 */
function updateField(old, fresh, isInUse) {
  const faults = document.getElementById(old.getAttribute("aria-describedby")?.split(" ")[0] ?? "");
  const isUnchecked = fresh.ownerDocument.getElementById(faults?.id ?? "")?.dataset.waiting === "";
  copyAttributes(old, fresh, ["value", "checked", "style", isUnchecked ? "aria-invalid" : ""]);
  if (isInUse || old.type === "file") return;
  const value = fresh.value;
  if (old instanceof HTMLSelectElement && old.innerHTML !== fresh.innerHTML) {
    old.replaceChildren(...fresh.children);
  }
  if (old.value !== value) old.value = value;
  if ("checked" in old && "checked" in fresh) old.checked = fresh.checked;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 * @param {string[]} kept
 */
function copyAttributes(old, fresh, kept) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (kept.includes(name) || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
}
