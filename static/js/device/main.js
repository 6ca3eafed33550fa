// Tracks who owns the data in this browser, clears old data, and makes the copies for working offline.
import { copiedAt, copiesOfPrepared, fetchCopy, removeCopiesBut } from "./copies.js";
import { changeFile, files, isWanted, removeFiles } from "./files.js";
import { runOutbox } from "./outbox.js";
import { csrfToken } from "./posting.js";
import { isOnlyHere, records, remove, storage } from "./records.js";
import { showUploadNotices } from "./upload-notices.js";
import { runUploads } from "./uploading.js";

const KEPT_WHEN_SAVED = 12 * 3600 * 1000;
const PREPARED_KEPT = 20;
const here = document.getElementById("outbox").dataset;
const isSignedOut = "signedOut" in here;
const { sentDraft, sentForm } = document.querySelector("[data-sent-draft]")?.dataset ?? {};
const lastOwner = storage?.getItem("owner");
// The offline page and error pages do not know who is signed in.
const owner = isSignedOut ? null : here.owner || (storage?.getItem("lapsed") ? null : lastOwner);
const own = () => records().filter(({ author }) => author === owner);
const ownFiles = async () => (await files()).filter(({ author }) => author === owner);

/** The addresses of the prepared reports' forms, or null if this page does not list them. */
function preparedOnPage() {
  const rows = document.getElementById("prepared")?.children;
  return rows ? [...rows].slice(0, PREPARED_KEPT).map((row) => row.dataset.form ?? row.querySelector("a").href) : null;
}

function noteWhoIsHere() {
  try {
    if (here.owner) {
      storage.setItem("owner", here.owner);
      storage.removeItem("lapsed");
    } else if (lastOwner) {
      storage.setItem("lapsed", "yes");
    }
  } catch {
    // The form itself warns when storage is blocked.
  }
}

/** A notice that a file was not sent stays until its author hides it. */
async function tidyFiles() {
  const discarded = document.querySelector("[data-discarded-draft]")?.dataset.discardedDraft;
  for (const file of await files()) {
    const isOld = Date.now() - file.at > KEPT_WHEN_SAVED;
    if (discarded && file.draft === discarded) await changeFile(file.id, { isLeftOut: true, wasDiscarded: true });
    else if ((file.isSent && isOld) || (file.isLeftOut && (isOld || file.draft === sentDraft))) await removeFiles([file]);
  }
}

async function tidy() {
  for (const record of records()) {
    const isOld = Date.now() - record.at > KEPT_WHEN_SAVED;
    const isDone = record.draft === sentDraft && !record.unsaved.length;
    // A held report's record stays, so that its author is told.
    if (isDone || (!isOnlyHere(record) && !record.held && (isOld || record.author !== owner))) remove(record);
  }
  const inUse = records().filter(({ author, sent }) => !sent && author === (owner ?? lastOwner));
  // A blank form copied before the last report would treat that report as new.
  const blank = owner === lastOwner && !sentDraft && here.blank;
  const prepared = owner === lastOwner ? (preparedOnPage() ?? (await copiesOfPrepared()) ?? []) : [];
  const unused = prepared.filter((address) => !sentForm || !address.endsWith(sentForm));
  await tidyFiles();
  return removeCopiesBut([here.offline ?? "/offline/", blank, owner === lastOwner && here.sites, ...unused, ...inUse.flatMap(({ action, address }) => [action, address])]);
}

async function prepareForOutage() {
  if (!here.worker || !navigator.serviceWorker) return;
  await navigator.serviceWorker.register(here.worker).catch(console.warn);
  // An upgrade or another person's sign-in takes the copies of unsent forms away.
  const unsent = own().filter(isOnlyHere).map(({ address, action }) => address ?? action);
  for (const address of new Set([here.offline, here.blank, ...unsent].filter(Boolean))) await fetchCopy(address);
  // Waiting uploads get the connection first.
  if ((await ownFiles()).some(isWanted)) return;
  for (const address of [...(preparedOnPage() ?? []), sentForm].filter(Boolean)) await fetchCopy(address);
}

function closePage() {
  dispatchEvent(new Event("signedout"));
  for (const part of document.querySelectorAll("main, #content, #outbox, #uploads")) part.remove();
}

/** Another person's unsent work is kept, so that they can sign in and send it. */
async function signOut(event) {
  event.preventDefault();
  const holdsWork = own().some((record) => isOnlyHere(record) || record.held) || (await ownFiles()).some(isWanted);
  if (holdsWork && !confirm(here.warning)) return;
  const options = { method: "POST", headers: { "X-CSRFToken": csrfToken() }, redirect: "manual", signal: AbortSignal.timeout(20000) };
  const answer = await fetch(here.signOut, options).catch(() => null);
  if (answer?.type !== "opaqueredirect") return alert(here.stillIn);
  closePage();
  storage?.removeItem("owner");
  own().forEach(remove);
  await removeFiles(await ownFiles());
  if (storage) sessionStorage.clear();
  await removeCopiesBut([]);
  location.replace(here.signIn);
}

document.addEventListener("submit", (event) => here.owner && event.target.getAttribute("action") === here.signOut && signOut(event));
// In another tab this person has signed out, or someone else has signed in.
addEventListener("storage", ({ key, oldValue, newValue }) => {
  if (key !== "owner" || !owner || oldValue !== owner) return;
  closePage();
  if (!newValue) own().forEach(remove);
  location.replace(here.signIn);
});

if (!copiedAt && (here.owner || isSignedOut)) {
  noteWhoIsHere();
  // By then the form's script has made its record, and the page has loaded.
  addEventListener("load", () => tidy().then(prepareForOutage));
}
runOutbox(owner);
showUploadNotices(owner);
runUploads(owner);
