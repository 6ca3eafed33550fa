// The form and the check page use this to hand a report to the outbox.
import { isWaiting, newId, read, records, watch, write } from "../device/records.js";

export function recipientsOn(page) {
  const named = [...page.querySelectorAll("[data-recipient]")].filter((each) => each.querySelector("input")?.checked ?? true);
  return named.map(({ dataset }) => ({ value: dataset.recipient, name: dataset.name, phone: dataset.phone }));
}

/** Returns false if the record cannot be stored. `form` tells what the person knew when the page was made. */
export function confirmReport(record, form, { reopen, previewedId = "" }) {
  const { latest, now } = form.dataset;
  const confirmed = { confirmation: newId(), latest, known_at: now, reopen: reopen ? "yes" : "", previewed_id: previewedId };
  return write({ ...record, confirmed }) && dispatchEvent(new Event("confirmed"));
}

/** Hides `parts` while the draft waits to be sent, and moves on when the server has answered. */
export function followReport(draft, parts) {
  let page;
  let wasWaiting = false;
  function follow() {
    page = records().find((each) => each.draft === draft && isWaiting(each))?.page ?? page;
    const record = read(page);
    const waits = isWaiting(record) && !record.isLeaving;
    if (record?.next) return location.assign(record.next);
    if (waits === wasWaiting) return;
    wasWaiting = waits;
    for (const part of parts) part.hidden = waits;
    const next = waits ? document.getElementById("outbox") : document.querySelector("h1");
    Object.assign(next, { tabIndex: -1 }).focus();
    scrollTo(0, 0);
  }
  watch(follow);
  follow();
}
