// Shows this browser's unsent reports on every page, and sends the confirmed ones as soon as possible.
import { files, removeFiles } from "./files.js";
import { send } from "./posting.js";
import { isOnlyHere, isWaiting, read, records, remove, watch, write } from "./records.js";

const RETRY = 4000;
const box = document.getElementById("outbox");
const form = document.querySelector("[data-draft]");
const troubles = new Map();
let isSending = false;
let shown;

const isOpenHere = (record) => record.draft === form?.dataset.draft;

function stateOf(record, owner) {
  if (record.author !== owner) return isOnlyHere(record) ? "foreign" : null;
  if (record.sent || record.held) return record.sent ? "sent" : "held";
  if (record.confirmed) return { signedOut: "signedOut", failed: "failed", large: "failed" }[troubles.get(record.page)?.message] ?? "waiting";
  // No notice is needed for the open form, or for one that is saving normally.
  return record.unsaved.length && record.page !== form?.elements.page?.value && Date.now() - record.unsavedSince > RETRY ? "typed" : null;
}

export function contact({ name, phone }) {
  const item = Object.assign(document.createElement("li"), { textContent: `${name} ` });
  if (phone) item.append(Object.assign(document.createElement("a"), { href: `tel:${phone.replaceAll(/\s/g, "")}`, textContent: phone }));
  return item;
}

function entry(record, state) {
  const card = document.getElementById("outbox-entry").content.firstElementChild.cloneNode(true);
  const part = (name) => card.querySelector(`[data-${name}]`);
  card.dataset.state = state;
  for (const each of card.querySelectorAll("[data-when]")) {
    if (!each.dataset.when.split(" ").includes(state)) each.remove();
  }
  if (state !== "foreign") part("title").textContent = record.sent ?? [record.title, record.inputs.area].filter(Boolean).join(" · ");
  part("call")?.lastElementChild.append(...record.recipients.map(contact));
  // The server has escaped this HTML.
  if (part("hold") && box.dataset.owner) part("hold").innerHTML = record.held;
  if (state === "failed") {
    // Its form may no longer open, and then this is the only place to copy the text from.
    part("refusal").textContent = troubles.get(record.page).cause || "";
    part("typed").textContent = record.unsaved.map((name) => record.inputs[name]).filter(Boolean).join("\n");
  }
  part("open")?.setAttribute("href", record.next ?? record.address ?? record.action);
  if (state === "held" && isOpenHere(record)) {
    // The page below shows what changed, and has the button.
    part("open")?.remove();
    card.querySelector(".changes")?.remove();
  }
  part("do")?.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.do === "withdraw") withdraw(read(record.page));
    else if (!dataset.question || confirm(dataset.question)) discard(record);
  });
  return card;
}

async function discard(record) {
  // The server's draft does not have these files, so nobody could send them.
  const unsaved = (await files()).filter(({ id }) => record.unsaved.includes(`attachments-${id}`));
  if (!record.sent && !record.held) await removeFiles(unsaved);
  remove(record);
}

function withdraw(record) {
  if (!isWaiting(record)) return;
  write({ ...record, confirmed: null, tab: null });
  if (!isOpenHere(record)) location.assign(record.address ?? record.action);
}

function show(owner) {
  const entries = records().map((record) => [record, stateOf(record, owner)]).filter(([record, state]) => state && !record.isLeaving);
  const summary = JSON.stringify(entries.map(([record, state]) => [record.page, state, troubles.get(record.page)?.cause]));
  if (summary !== shown) box.replaceChildren(...entries.map((each) => entry(...each)));
  shown = summary;
}

async function sendWaiting(owner) {
  if (isSending) return;
  isSending = true;
  // The oldest is sent first, so that reports are numbered in the order written.
  for (const record of records().filter((each) => isWaiting(each) && each.author === owner).reverse()) {
    try {
      const answer = await send(record);
      const now = read(record.page);
      // After a sign-out, no record may be written back. A report that was sent must be shown as sent.
      if (now && (answer.sent || now.confirmed?.confirmation === record.confirmed.confirmation)) {
        const isUntouched = JSON.stringify(now.inputs) === JSON.stringify(record.inputs);
        if (isUntouched) write({ ...record, ...answer, inputs: {}, unsaved: [], seen: {}, isLeaving: false });
      }
    } catch (error) {
      troubles.set(record.page, error);
      if (read(record.page)?.isLeaving) write({ ...read(record.page), isLeaving: false });
      if (error.message === "offline") break;
    }
  }
  isSending = false;
  show(owner);
}

export function runOutbox(owner) {
  const round = () => {
    show(owner);
    return sendWaiting(owner);
  };
  watch(() => show(owner));
  for (const type of ["online", "confirmed"]) addEventListener(type, round);
  const timer = setInterval(round, RETRY);
  addEventListener("signedout", () => clearInterval(timer));
  round();
}
