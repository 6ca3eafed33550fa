// Sends through the outbox, so that a lost connection neither loses the report nor sends it twice.
import { watchFiles } from "../device/files.js";
import { isWaiting, newId, read, records, remove, watch, write } from "../device/records.js";
import { confirmReport, followReport, recipientsOn } from "./confirming.js";
import { showFileState } from "./file-rows.js";

// For this long, the report is shown as being sent, with no warning.
const PATIENCE = 6000;
const form = document.getElementById("send");
const button = form.querySelector("button");
let label = button.textContent;
const { draft, title, address, seen } = form.dataset;
const author = document.getElementById("outbox").dataset.owner;
const page = newId();

followReport(draft, [form]);
function showLabel() {
  button.textContent = read(page)?.isLeaving ? button.dataset.busy : label;
}
watch(showLabel);
watchFiles((all) => {
  all.forEach(showFileState);
  if (!form.querySelector("[data-follows]")) label = button.dataset.whole;
  showLabel();
});

form.addEventListener("submit", (event) => {
  if (isWaiting(read(page))) return event.preventDefault();
  records().filter((record) => record.draft === draft && record.held).forEach(remove);
  const record = { page, draft, author, title, address, action: address, based_on: "", sequence: 0, isLeaving: true, isOfCheckPage: true };
  Object.assign(record, { inputs: {}, unsaved: [], seen: JSON.parse(seen), recipients: recipientsOn(form) });
  const { reopen, previewed_id } = form.elements;
  // If the browser cannot store the record, the form is posted normally.
  if (!confirmReport(record, form, { reopen: reopen?.checked, previewedId: previewed_id.value })) return;
  event.preventDefault();
  setTimeout(() => read(page)?.isLeaving && write({ ...read(page), isLeaving: false }), PATIENCE);
});
