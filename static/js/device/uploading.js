// Uploads stored files in small pieces from any open page. Late files are sent after their report.
import { labelled } from "../page.js";
import { blobOf, changeFile, files, isWanted, keepFile, removeFiles, SIZE_LIMIT } from "./files.js";
import { postForm } from "./posting.js";
import { isOnlyHere, isWaiting, newId, records } from "./records.js";
import { shrink } from "./shrinking.js";

const RETRY = 4000;
const RETRY_AFTER_FAULT = 30000;
// A piece should take about this long, so that it never delays a report for longer.
const PIECE_TIME = 2000;
const SMALLEST_PIECE = 8 * 1024;
const LARGEST_PIECE = 1024 * 1024;
// The server may need this long for a picture, once it has the last piece.
const CONVERSION_TIME = 90000;
const REPORT_GOES_FIRST = 20000;
const WAIT_FOR_OTHERS = 120000;
const box = document.getElementById("uploads");
let pieceSize = 2 * SMALLEST_PIECE;

const addressOf = (id) => `/attachments/${id.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}/`;
export const refusalOf = (reason, { name }) => box.dataset[reason].replace("{name}", () => name);
const isReportLeaving = () => records().some((record) => isWaiting(record) && Date.now() - record.at < REPORT_GOES_FIRST);

async function uploadPiece(file) {
  const blob = await blobOf(file.id);
  if (!blob) return changeFile(file.id, { refusal: refusalOf("unreadable", file) });
  const piece = blob.slice(file.received, file.received + pieceSize);
  const isLast = file.received + piece.size === blob.size;
  const body = new FormData();
  for (const [name, value] of Object.entries({ name: file.name, size: blob.size, start: file.received, piece })) body.set(name, value);
  const startedAt = Date.now();
  let answer;
  try {
    answer = await postForm(addressOf(file.id), body, { size: piece.size, extraTime: isLast ? CONVERSION_TIME : 0 });
  } catch (error) {
    pieceSize = SMALLEST_PIECE;
    if (error.message === "failed" && error.cause) return changeFile(file.id, { refusal: labelled(file.name, error.cause) });
    throw error;
  }
  if (!isLast) {
    const fitting = Math.round((piece.size * PIECE_TIME) / Math.max(Date.now() - startedAt, 1));
    pieceSize = Math.max(SMALLEST_PIECE, Math.min(fitting, 4 * pieceSize, LARGEST_PIECE));
  }
  const { received, isReady, name, refusal, remark } = answer;
  return changeFile(file.id, { received, isUploaded: isReady, name, refusal, remark, failures: 0 });
}

/** If the report was sent without these files, the server sends them now, and only once. */
async function handOver(uploaded) {
  const body = new FormData();
  for (const { id } of uploaded) body.append("id", id);
  const { missing, message, address, isSent } = await postForm(box.dataset.follow, body);
  for (const id of missing) await changeFile(id, { received: 0, isUploaded: false });
  if (missing.length) return;
  if (message) await keepFile({ id: newId(), author: uploaded[0].author, message, address, isSent });
  await removeFiles(uploaded);
}

/** Another tab may do the same, and the smaller picture must not replace one whose upload has begun. */
async function makeSmaller(file) {
  const original = await blobOf(file.id);
  const blob = original && (await shrink(original));
  if (!(await files()).some(({ id, needsShrinking }) => id === file.id && needsShrinking)) return;
  const changes = { needsShrinking: false };
  if (blob !== original) Object.assign(changes, { name: `${file.name.replace(/\.\w+$/, "")}.jpg`, size: blob.size, wasShrunk: true });
  if (blob?.size > SIZE_LIMIT) changes.refusal = refusalOf("tooLarge", file);
  await changeFile(file.id, changes, blob !== original && blob);
}

/** Uploaded files do not wait for others that would take minutes. */
function readyToHandOver(wanted) {
  for (const { draft } of wanted) {
    // The server must first know that the draft has these files.
    if (records().some((record) => record.draft === draft && isOnlyHere(record))) continue;
    const ofDraft = wanted.filter((file) => file.draft === draft);
    const bytesLeft = ofDraft.filter((file) => !file.isUploaded).reduce((sum, file) => sum + file.size - file.received, 0);
    const uploaded = ofDraft.filter((file) => file.isUploaded);
    const isWorthWaiting = uploaded.length < ofDraft.length && (bytesLeft / pieceSize) * PIECE_TIME < WAIT_FOR_OTHERS;
    if (uploaded.length && !isWorthWaiting) return uploaded;
  }
  return null;
}

/** A file that fails on the server is retried later, so that it does not block the others. */
async function attempt(concerned, work) {
  try {
    await work();
  } catch (error) {
    if (error.message === "offline" || error.message === "signedOut") throw error;
    for (const { id, failures = 0 } of concerned) await changeFile(id, { failures: failures + 1, retryAt: Date.now() + RETRY_AFTER_FAULT });
  }
}

/** Returns false if there is nothing to do just now. */
async function takeNextStep(owner) {
  const wanted = (await files()).filter((file) => file.author === owner && isWanted(file) && !(file.retryAt > Date.now()));
  const large = wanted.find((file) => file.needsShrinking);
  if (large) {
    await attempt([large], () => makeSmaller(large));
    return true;
  }
  if (isReportLeaving()) return false;
  const uploaded = readyToHandOver(wanted);
  const [smallest] = wanted.filter((file) => !file.isUploaded).sort((one, other) => one.size - other.size);
  if (uploaded) await attempt(uploaded, () => handOver(uploaded));
  else if (smallest) await attempt([smallest], () => uploadPiece(smallest));
  return Boolean(uploaded ?? smallest);
}

/** The server is told if it can be reached, so that the incident's page stops announcing the file. */
export async function withdrawFile(file) {
  await removeFiles([file]);
  const body = new FormData();
  body.set("withdrawn", "yes");
  await postForm(addressOf(file.id), body).catch(console.warn);
}

export function runUploads(owner) {
  let isBusy = false;
  let isClosed = false;

  async function work() {
    let trouble = "";
    try {
      while (!isClosed && (await takeNextStep(owner))) box.dataset.trouble = "";
    } catch (error) {
      trouble = error.message;
    }
    box.dataset.trouble = trouble;
  }

  async function round() {
    if (isBusy || !owner) return;
    isBusy = true;
    // Two tabs would only send each piece twice. Locks need https.
    if (navigator.locks) await navigator.locks.request("uploads", { ifAvailable: true }, (lock) => lock && work());
    else await work();
    isBusy = false;
  }

  for (const type of ["online", "filechosen"]) addEventListener(type, round);
  addEventListener("signedout", () => {
    isClosed = true;
  });
  setInterval(round, RETRY);
  round();
}
