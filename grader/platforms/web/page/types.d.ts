// The shapes that static_site.py, variant_packs.py and in_page.py write.

interface Site {
  title: string;
  course: string;
  instructions: string;
  isInOrder: boolean;
  homework: { checks: number | null; hints: boolean } | null;
  python: string;
  problems: Problem[];
  lessons: string[];
  hasGlossary: boolean;
  reading: string;
  booklets: Record<string, string>;
}

interface Problem {
  key: string;
  title: string;
  topic: string;
  marks: number;
  file: string;
}

interface Pack {
  source: string;
  /** Addresses, by `data-picture`. */
  pictures: Record<string, string>;
  variants: Variant[];
}

interface Booklet {
  title: string;
  html: string;
  /** For Python. */
  data: string;
}

interface Variant {
  id: string;
  alternative: number;
  givens: string;
  title: string;
  html: string;
  figure: string;
  /** The names of the fields: the pad if there is one, then the boxes in working order. */
  order: string[];
  ship: string;
  awaitsFigure: boolean;
  /** What differs when the same numbers are worked in the student's own lines. */
  twin?: Pick<Variant, "id" | "html" | "order">;
}

/** The other way is the student's own lines in place of the tables, or the reverse. */
type Start = "as saved" | "new numbers" | "other way";

/** Work on one variant. Its lists follow the variant's `order`, and may stop short. Those of help
 * go on with the steps that have no box. */
interface Attempt {
  variant: string;
  /** Null where nothing was ever typed, and empty where it was deleted. */
  answers: (string | null)[];
  hints: number[];
  revealed: number[];
  hintsCounted: number;
  filled: number;
  /** In seconds. It only ever rises, so it says which of two copies is the later. */
  touched: number;
  checks: number;
  /** No box has changed since the last check. */
  isChecked: boolean;
  /** The best share of the marks, without the boxes that were given away. */
  best: number;
  /** In homework, the solution has been opened. */
  isEnded: boolean;
  score?: number;
  outOf?: number;
  passed?: number | null;
  /** The cell whose hints the pad shows. */
  hintedStep?: string;
  /** In homework, lines from this browser that other lines from another device have replaced. */
  replacedLines?: string;
}

/** Keeps each problem's attempts, the latest first. */
interface Store {
  isHomework: boolean;
  /** Who the platform says this is; null if there is no platform. */
  student: string | null;
  shelf: import("./stores/shelf.js").Shelf;
  /** Whether this visit counts, in brief and in full. Both are empty on a practice site. */
  credit(): { label: string; says: string };
  load(key: string): Attempt[];
  save(key: string, attempts: Attempt[], isUrgent?: boolean): void;
}

/** Homework, by the problems' keys. */
type Work = Map<string, Attempt>;

/** One launch of an activity by a platform. */
interface Visit {
  student: string;
  mode: "credit" | "review" | "browse";
  /** See stores/local_copy.js. */
  registration: string;
  /** The grade that the platform held at the launch. */
  recorded: number;
  isFinished: boolean;
}

/** What the action does to the attempt, if the page saves it. */
interface Outcome {
  changes: Partial<Attempt>;
}

interface Checked extends Outcome {
  marks: string;
  /** In homework, these three leave out the boxes that hints gave away. */
  tally: string;
  share: number;
  isFull: boolean;
  /** Paragraphs, on mastery and on what was given away. */
  standing: string[];
  cells: Record<string, CellVerdict>;
  lines: MarkedLine[];
  feedback: string;
}

interface CellVerdict {
  verdict: string;
  symbol: string;
  isGivenAway: boolean;
  says: string;
}

interface MarkedLine extends CellVerdict {
  /** Its text. Every second piece is ringed. */
  pieces: string[];
  /** There is more to say than a tick does. */
  isNoted: boolean;
}

/** Both are empty where there is nothing to work out. */
interface Calculation {
  value: string;
  error: string;
}

interface Hints {
  /** For the pad, the step that they are for. */
  about?: string;
  taken: { name: string; says: string }[];
  hasMore: boolean;
}

interface Progress {
  standings: Record<string, { says: string; isMastered: boolean }>;
  next: [key: string, why: string] | null;
}

interface Replies {
  open: { figure: string; hints: Record<string, Hints> };
  check: Checked;
  hint: Outcome & { hints: Hints; showsValues: boolean; notice: string };
  solution: Outcome & { html: string; cost: string };
  calculate: Calculation;
  progress: Progress;
}

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

interface Pyodide {
  FS: { writeFile(path: string, content: Uint8Array): void };
  runPython(code: string): unknown;
}

/** What is used of it. TypeScript's own types for it cannot stand beside a page's. */
interface ServiceWorkerScope {
  location: URL;
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: ServiceWorkerEvent) => void): void;
}

interface ServiceWorkerEvent {
  request: Request;
  waitUntil(work: Promise<void>): void;
  respondWith(response: Promise<Response>): void;
}

interface ScormApi {
  LMSInitialize(nothing: ""): unknown;
  LMSGetValue(element: string): unknown;
  LMSSetValue(element: string, value: string): unknown;
  LMSCommit(nothing: ""): unknown;
  LMSFinish(nothing: ""): unknown;
}
