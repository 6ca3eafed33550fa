// The service worker. It stores nothing itself: when a page cannot be had, it shows what copies.js has kept.

const PATIENCE = 12000;

async function page(request) {
  const copy = await caches.match(request);
  // A form is better opened from its copy than waited for. Anything else may take as long as it takes.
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
