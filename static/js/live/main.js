// Asks the server whether anything has changed, and shows a warning when the server does not answer.
// benchmark/desks.py asks in the same way, so change both together.

import "../keep-typing.js";
import { keepRinging, raiseAlarm } from "./alarm.js";
import { rememberRegions, updateRegions } from "./regions.js";

const INTERVAL = 2000;
// The server draws the inbox's list once for all desks. So the inbox may ask more often, except in a surge.
const INBOX_INTERVAL = 1000;
const CHANGES_IN_SURGE = 10;
const TICK = 500;
const PATIENCE = 8000;
// Deadlines pass without anything being filed. A page that also shows what others do asks for it more often.
const REFRESH_ANYWAY = 1000 * (document.querySelector("[data-refresh-seconds]")?.dataset.refreshSeconds ?? 60);
// A server that answers slowly is asked for whole lists less often, which leaves it to those who are filing.
// The count and the alarm never wait.
const PAUSE_FACTOR = 8;
const LONGEST_PAUSE = 20000;

const banner = document.getElementById("not-live");
const badge = document.getElementById("waiting");
const isInbox = Boolean(document.querySelector("[data-shared]"));
const hasRegions = Boolean(document.querySelector("[data-live]"));
// After a faulty form the page stands at that form's address.
const address = document.querySelector("link[rel=canonical]")?.href ?? location.href;
const title = document.title;
const loaders = [];
let last = null;
let shownPosition = null;
let shownCause = null;
let lastContact = Date.now();
let lastRefresh = 0;
let isAsking = false;
let lastAsked = 0;
let isSurge = false;
// The lists are fetched apart from the count, so that a slow list holds back neither the count nor the alarm.
let refreshingSince = null;
let failuresInARow = 0;
let wasUsed = false;
// In a surge the server may answer with summaries that are a few seconds old. They are then fetched again.
let wasBehind = false;
const isWatched = "always" in banner.dataset && Boolean(document.querySelector("#rows, #incident-map"));
function noteUse() {
  wasUsed = true;
}
for (const use of ["pointerdown", "keydown", "wheel"]) addEventListener(use, noteUse, { passive: true });

class SignedOut extends Error {}

export async function get(url, patience = PATIENCE, moreHeaders = {}) {
  // Only what a person does keeps a sign-in from timing out.
  const headers = wasUsed ? {} : { "X-Background": isWatched ? "watching" : "yes" };
  Object.assign(headers, { "X-Refresh": "yes" }, moreHeaders);
  wasUsed = false;
  const response = await fetch(url, { headers, redirect: "manual", signal: AbortSignal.timeout(patience) });
  if (response.type === "opaqueredirect" || response.status === 403) throw new SignedOut();
  if (!response.ok) throw new Error(`${response.status}`);
  return response;
}

/** Runs `load` now and after each change. If it fails, the page is marked as not live. */
export function keepFresh(load) {
  loaders.push(load);
  lastRefresh = 0;
  lastAsked = 0;
  start();
}

function show(cause) {
  if (cause && banner.hidden) raiseAlarm(banner.dataset.word, { isTrouble: true });
  shownCause = cause;
  banner.hidden = !cause;
  document.body.classList.toggle("stale", Boolean(cause));
  if (cause) {
    for (const text of banner.querySelectorAll("[data-cause]")) text.hidden = text.dataset.cause !== cause;
    banner.querySelector("[data-since]").textContent = new Date(lastContact).toLocaleTimeString("en-GB");
  }
  const count = last?.waiting > 999 ? "999+" : last?.waiting;
  const isCountLive = !cause || cause === "list";
  const countPart = count && isCountLive ? `(${count}) ` : "";
  const warningPart = cause ? `${banner.dataset.word} · ` : "";
  document.title = countPart + warningPart + title;
  const realNews = document.getElementById("real-news");
  if (realNews) [realNews.hidden, realNews.querySelector("span").textContent] = [!count, count];
  if (badge) Object.assign(badge, { hidden: !count, textContent: count, title: `${count} ${badge.dataset.label}` });
}

function showListState() {
  const isHanging = refreshingSince !== null && Date.now() - refreshingSince > PATIENCE + INTERVAL;
  // One lost request is not an outage. But a warning that stands stays until the lists are fresh again.
  const isBehind = failuresInARow > 1 || (shownCause !== null && (refreshingSince !== null || failuresInARow > 0));
  show(isHanging || isBehind ? "list" : null);
}

async function refreshLists(position) {
  refreshingSince = Date.now();
  lastRefresh = Date.now();
  try {
    wasBehind = false;
    await Promise.all(loaders.map((load) => load()));
    shownPosition = wasBehind ? null : position;
    failuresInARow = 0;
  } catch {
    lastRefresh = 0;
    failuresInARow += 1;
  }
  refreshingSince = null;
  if (shownCause === "list") showListState();
}

function notePulse(pulse) {
  // Two answers can overtake each other.
  if (last && pulse.position < last.position && Date.now() - lastContact < INTERVAL) return;
  if (last && pulse.arrival > last.arrival) raiseAlarm(banner.dataset.news);
  isSurge = last !== null && pulse.position - last.position >= CHANGES_IN_SURGE;
  [last, lastContact] = [pulse, Date.now()];
  keepRinging(pulse.pressing);
}

async function loadRegions(headers = {}) {
  const response = await get(address, PATIENCE * 4, { "X-Refresh": isInbox ? "parts" : "yes", ...headers });
  if (response.status !== 204) {
    wasBehind = response.headers.has("X-Behind");
    updateRegions(new DOMParser().parseFromString(await response.text(), "text/html"));
  }
  return response;
}

/** While all is well, the inbox gets the count and any changed list in one request. */
async function refreshInbox() {
  refreshingSince = Date.now();
  const isFresh = shownPosition !== null && Date.now() - lastRefresh < REFRESH_ANYWAY;
  try {
    const response = await loadRegions(isFresh ? { "X-Shown": shownPosition } : {});
    const pulse = JSON.parse(response.headers.get("X-Pulse"));
    if (response.status !== 204) lastRefresh = Date.now();
    shownPosition = wasBehind ? null : pulse.position;
    notePulse(pulse);
  } catch {
    lastRefresh = 0;
    failuresInARow += 1;
  }
  refreshingSince = null;
  if (shownCause === null || shownCause === "list") showListState();
}

function interval() {
  return isInbox && !isSurge && refreshingSince === null ? INBOX_INTERVAL : INTERVAL;
}

async function tick() {
  // Also catches a request that hangs, and a computer that has been asleep.
  if (Date.now() - lastContact > PATIENCE + INTERVAL && shownCause !== "sign-in") show("line");
  // A clock that was set back must not stop the asking.
  if (isAsking || Math.abs(Date.now() - lastAsked) < interval() - TICK / 2) return;
  lastAsked = Date.now();
  const isAllWell = last !== null && shownCause === null && failuresInARow === 0 && refreshingSince === null;
  // An exercise's inbox also has a banner to refresh, so one request is not enough there.
  if (isInbox && isAllWell && loaders.length === 1) refreshInbox();
  else await askForPulse();
}

async function askForPulse() {
  isAsking = true;
  try {
    const askedAt = Date.now();
    const pulse = await (await get(banner.dataset.pulse)).json();
    const pause = Math.min((Date.now() - askedAt) * PAUSE_FACTOR, LONGEST_PAUSE);
    notePulse(pulse);
    const isDue = Date.now() - lastRefresh > (pulse.position === shownPosition ? REFRESH_ANYWAY : pause);
    if (isDue && refreshingSince === null) refreshLists(pulse.position);
    showListState();
  } catch (error) {
    lastRefresh = 0;
    // What was waiting when the line dropped is still waiting.
    keepRinging(last?.pressing ?? 0);
    // One lost request is not an outage.
    if (error instanceof SignedOut) show("sign-in");
    else if (Date.now() - lastContact > INTERVAL * 1.5) show("line");
  } finally {
    isAsking = false;
  }
}

let ticker;
function start() {
  if (!ticker) {
    ticker = Object.assign(new Worker(new URL("ticker.js", import.meta.url)), { onmessage: tick });
    ticker.postMessage(TICK);
  }
  tick();
}

if (hasRegions) {
  rememberRegions();
  keepFresh(loadRegions);
} else if ("always" in banner.dataset) {
  start();
}

// A note posted into a dead line or a lapsed sign-in would be gone.
document.addEventListener("submit", (event) => {
  if (!banner.hidden && event.target.matches("[data-keep-on-failure]")) {
    event.preventDefault();
    banner.animate({ opacity: [1, 0.3, 1] }, 500);
  }
});
