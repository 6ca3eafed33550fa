// Stores copies of forms, which worker.js shows when the server cannot be reached. This needs https or localhost.
// Elsewhere the typed text is still kept, but a reload needs a connection.

// Each release has its own static address, and so its own copies.
const RELEASE = new URL("../..", import.meta.url).pathname;
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Type": "text/html; charset=utf-8",
  "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
};

/** When this page was copied, if it is a copy. */
export const copiedAt = Number(document.documentElement.dataset.copiedAt) || null;

// This is read before any script changes the page.
const thisPage = document.getElementById("report") && `<!doctype html>${document.documentElement.outerHTML}`;

/** Copies are optional, so a cache error is only logged. */
const withCache = async (work) => globalThis.caches?.open(RELEASE).then(work).catch(console.warn);

async function store(cache, address, html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  page.documentElement.dataset.copiedAt ??= Date.now();
  const headers = { ...HEADERS, "Content-Language": page.documentElement.lang, Date: new Date().toUTCString() };
  const visited = new Set();
  const files = [...page.querySelectorAll("link[href], script[src], img[src]")].map((tag) => new URL(tag.href ?? tag.src));
  await Promise.all(files.filter(({ pathname }) => pathname.startsWith(RELEASE)).map((url) => storeFile(cache, url, visited)));
  // The page is stored last: without its scripts it would only seem to keep what is typed.
  await cache.put(address, new Response(`<!doctype html>${page.documentElement.outerHTML}`, { headers }));
}

/** Stores a file and the modules that it imports. They come from the HTTP cache, not the network. */
async function storeFile(cache, url, visited) {
  if (visited.has(url.href)) return;
  visited.add(url.href);
  if (!(await cache.match(url))) await cache.add(url);
  const text = url.pathname.endsWith(".js") ? await (await cache.match(url)).text() : "";
  await Promise.all([...text.matchAll(/^import [^"]*"(.+)"/gm)].map(([, path]) => storeFile(cache, new URL(path, url), visited)));
}

export const copyThisPage = (address, { again = false } = {}) =>
  withCache(async (cache) => (again || !(await cache.match(address))) && store(cache, address, thisPage));

/** Copies a page, unless its copy is in this language and under an hour old. */
export const fetchCopy = (address) =>
  withCache(async (cache) => {
    const headers = (await cache.match(address))?.headers;
    const isFresh = Date.now() - Date.parse(headers?.get("Date")) < 3600 * 1000;
    if (isFresh && headers.get("Content-Language") === document.documentElement.lang) return;
    const response = await fetch(address, { headers: { "X-Background": "yes" }, redirect: "error", priority: "low" });
    if (response.ok) await store(cache, address, await response.text());
  });

/** Copies data that a form needs offline. It is fetched again after a day. */
export const fetchDataCopy = (address) =>
  withCache(async (cache) => {
    const headers = (await cache.match(address))?.headers;
    if (Date.now() - Date.parse(headers?.get("Date")) < 24 * 3600 * 1000) return;
    const response = await fetch(address, { headers: { "X-Background": "yes" }, redirect: "error", priority: "low" });
    if (response.ok) await cache.put(address, new Response(await response.text(), { headers: { Date: new Date().toUTCString() } }));
  });

export const copiesOfPrepared = () =>
  withCache(async (cache) => (await cache.keys()).map(({ url }) => url).filter((url) => /\?prepared=\d+&version=\d+$/.test(url)));

export const copyAt = (address) => withCache((cache) => cache.match(address));

/** Removes the copies of all pages except these, and the caches of earlier releases. */
export const removeCopiesBut = (addresses) =>
  withCache(async (cache) => {
    const kept = addresses.filter(Boolean).map((address) => new URL(address, location).href);
    const isPage = (url) => !new URL(url).pathname.startsWith(RELEASE);
    const unwanted = (await cache.keys()).filter(({ url }) => isPage(url) && !kept.includes(url));
    const earlier = (await caches.keys()).filter((name) => name !== RELEASE);
    await Promise.all([...unwanted.map((request) => cache.delete(request)), ...earlier.map((name) => caches.delete(name))]);
  });
