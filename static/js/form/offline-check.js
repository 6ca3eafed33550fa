// Replaces the check page when offline: shows what was typed and asks for confirmation.
import { unfold } from "../page.js";
import { answersIn, fieldsOf, unanswered } from "./answers.js";
import { readInputs } from "./inputs.js";

const dialog = document.getElementById("confirm");

const labelOf = (field) => field.querySelector("label, legend").firstChild.textContent.trim();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A text counts as prepared until it has been replaced whole. */
function isStillPrepared(field) {
  const isKept = (control) => (control.matches("[type=radio], [type=checkbox]") ? control.checked === control.defaultChecked : control.value.includes(control.defaultValue?.slice(0, 20) ?? ""));
  return "prepared" in field.dataset && [...field.querySelectorAll("input, textarea")].every(isKept);
}

function rowFor(field) {
  const mark = isStillPrepared(field) ? [" ", element("span", { className: "tag prepared" }, dialog.dataset.prepared)] : [];
  return element("div", {}, element("dt", {}, labelOf(field), ...mark), element("dd", { className: "text" }, answersIn(field).join("; ")));
}

function showMissing(form, fields) {
  const links = fields.map((field) => element("li", {}, element("a", { href: `#${field.id}` }, labelOf(field))));
  const summary = element("div", { id: "missing", className: "notice error", role: "alert", tabIndex: -1 });
  summary.append(element("h2", {}, dialog.dataset.missing), element("ul", {}, ...links));
  form.querySelector("#notices").after(summary);
  fields.forEach(unfold);
  summary.focus();
}

/** Resolves to {reopen} if the person confirms, and otherwise to null. */
export async function checkOffline(form) {
  const shown = JSON.stringify(readInputs(form));
  const choices = await ask(form);
  // The connection may have returned meanwhile, and brought a colleague's changes.
  return choices && JSON.stringify(readInputs(form)) !== shown ? checkOffline(form) : choices;
}

function ask(form) {
  document.getElementById("missing")?.remove();
  const missing = unanswered(form);
  if (missing.length) {
    showMissing(form, missing);
    return null;
  }
  // What happened comes before the details that are always the same.
  const isRoutine = (field) => Number(Boolean(field.closest("#group-contact")));
  const answered = fieldsOf(form).filter((field) => answersIn(field).length);
  const rows = answered.sort((one, other) => isRoutine(one) - isRoutine(other)).map(rowFor);
  dialog.querySelector("dl").replaceChildren(...rows);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "confirm" ? { reopen: dialog.querySelector("[name=reopen]")?.checked } : null);
  });
}
