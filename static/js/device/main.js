// Looks after what the device holds: whose it is, when it is cleared, and the copies for working offline.
import { copiedAt, fetchCopy, hasCopy, removeCopiesBut } from "./copies.js";
import { runOutbox } from "./outbox.js";
import { isOnlyHere, records, remove, storage } from "./records.js";

const KEPT_WHEN_SAVED = 12 * 3600 * 1000;
const here = document.getElementById("outbox").dataset;
const isSignedOut = "signedOut" in here;
const lastOwner = storage?.getItem("owner");
// The offline page and error pages do not know who is signed in.
const owner = isSignedOut ? null : here.owner || lastOwner;

function tidy() {
  const sentDraft = document.querySelector("[data-sent-draft]")?.dataset.sentDraft;
  for (const record of records()) {
    const isOld = Date.now() - record.at > KEPT_WHEN_SAVED && !record.held;
    const isDone = record.draft === sentDraft && !record.unsaved.length;
    // That a report was held back must still be told to its author.
    if (isDone || (!isOnlyHere(record) && (isOld || (record.author !== owner && !record.held)))) remove(record);
  }
  const inUse = records().filter(({ author, sent }) => !sent && author === (owner ?? lastOwner));
  const blank = owner === lastOwner && here.blank;
  return removeCopiesBut([here.offline ?? "/offline/", blank, ...inUse.flatMap(({ action, address }) => [action, address])]);
}

async function prepareForOutage() {
  if (!here.worker || !navigator.serviceWorker) return;
  await navigator.serviceWorker.register(here.worker).catch(console.warn);
  for (const address of [here.offline, here.blank].filter(Boolean)) await fetchCopy(address);
}

/** Another person's unsent work stays, since signing out is how they get the device back to send it. */
async function signOut(event) {
  event.preventDefault();
  const own = records().filter(({ author }) => author === owner);
  if (own.some((record) => isOnlyHere(record) || record.held) && !confirm(here.warning)) return;
  storage?.removeItem("owner");
  dispatchEvent(new Event("signedout"));
  own.forEach(remove);
  if (storage) sessionStorage.clear();
  await removeCopiesBut([]);
  event.target.submit();
}

document.addEventListener("submit", (event) => event.target.getAttribute("action") === here.signOut && signOut(event));
addEventListener("storage", ({ key, newValue }) => {
  if (key !== "owner" || newValue || isSignedOut) return;
  // Signed out in another tab.
  dispatchEvent(new Event("signedout"));
  records().filter(({ author }) => author === owner).forEach(remove);
  document.querySelector("main, #content")?.remove();
  setTimeout(() => location.replace(here.signIn), 1000);
});

if (!copiedAt && (here.owner || isSignedOut)) {
  try {
    if (here.owner) storage.setItem("owner", here.owner);
  } catch {
    // The form says so when this browser keeps nothing.
  }
  // After the form's script has made its record, and the page has all that it needs.
  addEventListener("load", () => tidy().then(prepareForOutage));
}
const keptForm = document.getElementById("kept-form");
if (keptForm) hasCopy(keptForm.href).then((copy) => (keptForm.hidden = !copy));
runOutbox(owner);
