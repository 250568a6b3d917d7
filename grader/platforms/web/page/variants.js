// A problem's sets of numbers. On a practice site each has a twin, to be worked in one's own lines.

/** As variant_packs.py ends a twin's id. */
const TWIN = "_lines";

/** @param {string} id */
export function isTwin(id) {
  return id.endsWith(TWIN);
}

/** The same for a variant and its twin. @param {string} id */
export function numbersOf(id) {
  return id.replace(TWIN, "");
}

/** @param {Pack} pack @param {boolean} areTwins @returns {Variant[]} */
export function variantsOf({ variants }, areTwins) {
  if (!areTwins) return variants;
  return variants.flatMap((variant) => (variant.twin ? { ...variant, ...variant.twin } : []));
}

/** Undefined if this export lacks it. @param {Pack} pack */
export function variantIn(pack, id = "") {
  return variantsOf(pack, isTwin(id)).find((variant) => variant.id === id);
}
