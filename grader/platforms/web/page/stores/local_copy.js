// One student's homework in this browser, merged with what the platform holds.
//
// SCORM 1.2 does not say when a platform starts a new attempt at an activity. So each gets a random
// id, its registration, which goes into the platform's record and names the copy here.

import { site } from "../site.js";
import { merged } from "./attempt.js";
import { BackedUpShelf } from "./backed_up_shelf.js";
import { Shelf } from "./shelf.js";
import { read, written } from "./suspend_data.js";

/** @typedef {{registration: string, isConfirmed: boolean}} Latest Confirmed once a launch returns it. */

export class LocalCopy {
  /** @param {string} student @param {string} registration @param {Work} work The platform's. */
  constructor(student, registration, work) {
    this.registration = registration;
    this.shelf = shelfOf(student, registration);
    /** @type {Work} */
    this.work = new Map(work);
    this.loadAll();
    this.keepReplacedLines();
  }

  /** With what other tabs have saved. @param {string} key */
  load(key, shelf = this.shelf) {
    const [stored] = shelf.load(key);
    if (stored) this.work.set(key, merged(stored, this.work.get(key)));
    return this.work.get(key);
  }

  /** Boxes merge one by one, but later lines take the place of all the earlier ones. */
  keepReplacedLines() {
    for (const [key, attempt] of this.work) {
      const [stored] = this.shelf.load(key);
      if (stored?.variant !== attempt.variant) continue;
      const replacedLines = linesLost(stored, attempt) || stored.replacedLines;
      if (replacedLines) this.work.set(key, { ...attempt, replacedLines });
    }
  }

  loadAll(shelf = this.shelf) {
    for (const { key } of site.problems) this.load(key, shelf);
    return this.work;
  }

  /** @param {string} key @param {Attempt} attempt */
  save(key, attempt) {
    const whole = merged(attempt, this.load(key));
    this.work.set(key, whole);
    this.shelf.save(key, [whole]);
  }

  saveAll() {
    this.shelf.keep("opened", Date.now());
    for (const [key, attempt] of this.work) this.shelf.save(key, [attempt]);
  }

  get isStored() {
    return this.shelf.unsaved.size === 0;
  }
}

/**
 * The copy that goes with the platform's record, and that record alone. `isRecovered` means that the
 * copy holds work of a registration that the platform has never been seen to hold: either every
 * commit of it was dropped, or a new attempt has been started since its only visit.
 * @param {import("./platform.js").Platform} platform @param {Visit} visit
 */
export async function mergeAtLaunch(platform, { student, mode, registration: beforeReload }) {
  const own = shelfOf(student);
  if (own instanceof BackedUpShelf) await own.restore();
  if (!platform.isConnected) {
    const copy = new LocalCopy(student, beforeReload, new Map());
    return { copy, onPlatform: copy.work, isRecovered: false };
  }
  const { registration: held, work: onPlatform } = read(
    platform.get("cmi.suspend_data"),
    (key, variant) => new Shelf("localStorage").recall(`overflow ${student} ${key} ${variant}`),
  );
  const latest = /** @type {Latest | null} */ (own.recall("latest"));
  const stray =
    latest && !latest.isConfirmed && latest.registration !== held && latest.registration;
  const copy = new LocalCopy(student, held || stray || newRegistration(), onPlatform);
  if (stray) copy.loadAll(shelfOf(student, stray));
  const isKnown = latest?.registration === held;
  if (mode === "credit" || isKnown) {
    // After a reload, the platform only repeats what this browser told it.
    const isConfirmed = platform.lastVisit ? isKnown && latest.isConfirmed : Boolean(held);
    own.keep("latest", { registration: copy.registration, isConfirmed });
  }
  const isRecovered =
    Boolean(stray) && written("", copy.work).text !== written("", onPlatform).text;
  return { copy, onPlatform, isRecovered };
}

/** A new registration, with only the platform's work. @param {string} student @param {Work} work */
export function startAgain(student, work) {
  const registration = newRegistration();
  shelfOf(student).keep("latest", { registration, isConfirmed: false });
  return new LocalCopy(student, registration, work);
}

/** Students whom a platform does not name would share a shelf, so theirs is not stored. @param {string[]} owner */
function shelfOf(...owner) {
  return owner[0] ? new BackedUpShelf("homework", ...owner) : new Shelf(null);
}

/**
 * The earlier lines, if most of them are gone: the later ones were then begun without them.
 * @param {Attempt} earlier @param {Attempt} later
 */
function linesLost(earlier, later) {
  const [before, now] = [earlier, later].map(({ answers }) =>
    (answers[0] ?? "").trim().split("\n"),
  );
  const lost = before.filter((line) => !now.includes(line));
  return before.length > 1 && lost.length > before.length / 2 ? before.join("\n") : "";
}

function newRegistration() {
  return crypto.getRandomValues(new Uint32Array(1))[0].toString(36);
}
