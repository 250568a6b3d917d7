// The service worker. The export puts the list FILES above this line.

const worker = /** @type {ServiceWorkerScope} */ (/** @type {unknown} */ (self));
const CACHE = `keelmark ${worker.registration.scope}`;
const INDEX = new URL("index.html", worker.location.href).href;
// @ts-expect-error FILES is written by the export.
const ADDRESSES = /** @type {string[]} */ (FILES).map((file) => new URL(file, INDEX).href);
const PATIENCE_IN_MS = 3000;

/** The index is kept last, so that the one in the cache always has its files. */
async function keepAll() {
  const cache = await caches.open(CACHE);
  const kept = new Set((await cache.keys()).map((request) => request.url));
  await Promise.all(ADDRESSES.filter((url) => !kept.has(url)).map((url) => cache.add(url)));
  const index = await fetch(INDEX, { cache: "no-cache" });
  if (!index.ok) throw new Error("The index is missing.");
  // Some hosts redirect index.html, and a page cannot be answered with a redirected response.
  await cache.put(INDEX, new Response(index.body, { headers: { "Content-Type": "text/html" } }));
  await worker.skipWaiting();
}

async function dropOldFiles() {
  const cache = await caches.open(CACHE);
  for (const { url } of await cache.keys()) {
    if (url !== INDEX && !ADDRESSES.includes(url)) await cache.delete(url);
  }
  await worker.clients.claim();
}

/** The newest, unless the network is down or very slow. @param {Request} request */
async function index(request) {
  const kept = await caches.match(INDEX, { cacheName: CACHE });
  const fresh = fetch(request, { cache: "no-cache" });
  if (!kept) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_IN_MS, kept));
  const sound = fresh.then((response) => (response.status < 400 ? response : kept));
  return Promise.race([sound.catch(() => kept), late]);
}

worker.addEventListener("install", (event) => event.waitUntil(keepAll()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOldFiles()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/, "");
  if (address === INDEX || `${address}index.html` === INDEX) {
    event.respondWith(index(request));
  } else if (ADDRESSES.includes(address)) {
    const kept = caches.match(address, { cacheName: CACHE });
    event.respondWith(kept.then((response) => response ?? fetch(request)));
  }
});
