// Finds this browser's stored record for the form that has just opened.
import { copiedAt } from "../device/copies.js";
import { isOnlyHere, isWaiting, newId, records, remove, storage } from "../device/records.js";

/** Returns the record to continue from, if any, and sets the form's IDs. */
export function resume(form) {
  const action = form.getAttribute("action");
  // A copy may stand at the address that its draft was given later.
  const address = form.dataset.address ?? (location.pathname.startsWith("/drafts/") ? location.pathname : null);
  const reloadedPage = performance.getEntriesByType("navigation")[0]?.type === "reload" && storage && sessionStorage.getItem("form");
  const own = records().filter((record) => record.author === form.elements.author.value && !record.next && !record.isOfCheckPage);
  const matching = own.filter((record) => (address ? address.includes(record.draft) : record.action === action && !record.address));
  const record =
    matching.find((each) => each.unsaved.length && !isWaiting(each)) ??
    // Someone who opens a new form while a report is waiting wants to write another report.
    matching.find((each) => isWaiting(each) && (address || reloadedPage === each.page)) ??
    (copiedAt && address ? matching[0] : null);
  if (address) matching.filter((each) => each !== record && !isOnlyHere(each)).forEach(remove);

  const identity = record ?? (copiedAt && { page: newId(), ...(address ? { draft: address.split("/")[2] } : { draft: newDraftId() }) });
  for (const name of ["draft", "page", "based_on"]) form.elements[name].value = identity?.[name] ?? form.elements[name].value;
  form.dataset.draft = form.elements.draft.value;
  if (storage) sessionStorage.setItem("form", form.elements.page.value);
  return record;
}

/** The ID has dashes, as on the server, because drafts are compared by this text. */
const newDraftId = () => newId().replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
