// Shows the server's notes on the draft and on each field.
import { unfold } from "../page.js";

const shown = new WeakMap();

/** The server has escaped the HTML. Unchanged HTML is not set again, so that a button keeps the focus. */
export function setHtml(element, html) {
  if (shown.get(element) !== html) element.innerHTML = html;
  shown.set(element, html);
}

export function showNotes(form, notes, missing) {
  for (const box of form.querySelectorAll(".notes")) {
    const name = box.id.replace(/-notes$/, "");
    const html = notes[name] ?? "";
    const isTyping = box.parentElement.contains(document.activeElement) && document.activeElement.matches("[type=text], textarea");
    const isNewFault = html.includes('class="fault"') && !box.querySelector(".fault");
    if ((missing.includes(name) && box.querySelector(".fault")) || (isTyping && isNewFault && name !== "polygon")) continue;
    setHtml(box, html);
    const isFaulty = Boolean(box.querySelector(".fault"));
    const control = document.getElementById(`id_${name}`);
    if (isFaulty) control?.setAttribute("aria-invalid", "true");
    else control?.removeAttribute("aria-invalid");
    if (!isFaulty) strikeFromSummary(name);
    if (isFaulty || box.querySelector(".versions")) unfold(box);
  }
}

/** Removes the "read as" note, which describes the field's previous text. */
export function dropReading(control) {
  const field = control?.name === "longitude" ? document.getElementById("field-latitude") : control?.closest(".field");
  const reading = field?.querySelector(".read-as");
  if (!reading) return;
  shown.delete(reading.parentElement);
  reading.remove();
}

function strikeFromSummary(name) {
  const summary = document.getElementById("faults");
  // Struck through, not removed: the form below must not jump while someone types in it.
  summary?.querySelector(`[data-fault="${name}"]`)?.classList.add("mended");
  if (summary?.classList.contains("error") && !summary.querySelector("li:not(.mended)")) {
    summary.classList.remove("error");
    summary.querySelector("h2").textContent = summary.dataset.mended;
    document.title = document.title.replace(/[^\s:·][^:·]*: /, "");
  }
}
