// Shows on every page which files are still to be sent, and the result for files sent after their report.
import { labelled } from "../page.js";
import { isWanted, removeFiles, watchFiles } from "./files.js";
import { withdrawFile } from "./uploading.js";

const box = document.getElementById("uploads");
// An open form or check page shows its own files.
const isShownHere = (file) => Boolean(document.querySelector(`form:not([hidden]) [data-file="${file.id}"]`));
const isFailing = (file) => file.failures >= 2;

function card(kind) {
  const made = document.getElementById("uploads-entry").content.firstElementChild.cloneNode(true);
  for (const part of made.querySelectorAll(`[data-when]:not([data-when=${kind}])`)) part.remove();
  return made;
}

function waitingCard(waiting) {
  const made = card("waiting");
  made.querySelector("[data-count]").textContent = waiting.length;
  const model = made.querySelector("li");
  for (const file of waiting) {
    const row = model.cloneNode(true);
    row.querySelector("[data-name]").textContent = file.name;
    row.querySelector("[data-failing]").hidden = !isFailing(file);
    const button = row.querySelector("button");
    button.setAttribute("aria-label", labelled(button.textContent, file.name));
    button.addEventListener("click", () => confirm(button.dataset.question) && withdrawFile(file));
    model.before(row);
  }
  model.remove();
  made.querySelector("details").open = waiting.some(isFailing);
  return made;
}

function toldCard(entry) {
  const made = card("told");
  made.classList.toggle("sent", Boolean(entry.isSent));
  made.querySelector("[data-message]").textContent = entry.message ?? entry.refusal;
  const link = made.querySelector("[data-open]");
  if (entry.address) link.href = entry.address;
  else link.remove();
  made.querySelector("button").addEventListener("click", () => removeFiles([entry]));
  return made;
}

export function showUploadNotices(owner) {
  let shown;
  watchFiles((all) => {
    const own = all.filter((file) => file.author === owner && !isShownHere(file));
    const waiting = own.filter(isWanted);
    const told = own.filter((file) => file.message || (file.refusal && !file.isLeftOut));
    // Anyone but the author sees only that files are waiting.
    const hasForeign = all.some((file) => file.author !== owner && isWanted(file));
    const summary = JSON.stringify([hasForeign, [...waiting, ...told].map((file) => [file.id, file.name, isFailing(file), file.refusal])]);
    if (summary !== shown) {
      box.replaceChildren(...told.map(toldCard));
      if (waiting.length) box.prepend(waitingCard(waiting));
      if (hasForeign) box.append(card("foreign"));
    }
    shown = summary;
    const total = (name) => waiting.reduce((sum, file) => sum + file[name], 0);
    if (waiting.length) box.querySelector("progress").value = total("received") / Math.max(total("size"), 1);
  });
}
