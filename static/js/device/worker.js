// The service worker stores nothing itself. When a page cannot be loaded, it shows what copies.js has kept.

const PATIENCE = 12000;

async function page(request) {
  const copy = await caches.match(request);
  // A slow form is opened from its copy. A page without a copy has no time limit.
  const givenUp = new Promise((resolve) => copy && setTimeout(resolve, PATIENCE));
  const answer = await Promise.race([fetch(request).catch(() => null), givenUp]);
  if (answer && !(copy && answer.status >= 500)) return answer;
  if (copy) return copy;
  const form = request.url.replace(/check\/$/, "");
  if (await caches.match(form)) return Response.redirect(form);
  return (await caches.match("/offline/")) ?? Response.error();
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(page(request));
  else if (new URL(request.url).pathname.startsWith("/static/")) {
    event.respondWith(caches.match(request, { ignoreVary: true }).then((file) => file ?? fetch(request)));
  }
});
