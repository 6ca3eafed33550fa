// The check page needs the server. Without it, this shows what was typed and takes the confirmation.
import { unfold } from "../page.js";
import { readInputs } from "./inputs.js";

const dialog = document.getElementById("confirm");

const labelOf = (field) => field.querySelector("label, legend").firstChild.textContent.trim();

function answersIn(field) {
  const shown = (control) => control.value.trim() && (!control.closest(".when-counted") || field.querySelector("[value=counted]:checked"));
  const typed = [...field.querySelectorAll("input[type=text], textarea, select")].filter(shown);
  return [
    ...[...field.querySelectorAll("input:checked")].map((box) => box.parentElement.querySelector("strong").textContent),
    ...typed.map((control) => {
      const count = control.closest(".counts label")?.textContent.trim();
      return (count ? `${count}: ` : "") + (control.selectedOptions?.[0].textContent ?? control.value).slice(0, 2000);
    }),
  ];
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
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
  // The line may have come back meanwhile, and brought a colleague's changes.
  return choices && JSON.stringify(readInputs(form)) !== shown ? checkOffline(form) : choices;
}

function ask(form) {
  document.getElementById("missing")?.remove();
  const fields = [...form.querySelectorAll(".field[id^=field-]")];
  // The latitude's box may hold a whole place, which only the server can read.
  const mayHoldPlace = /[^\d\s.,+-]|\d[\s,]+-?\d+[.,]/.test(form.elements.latitude?.value ?? "");
  const isNeeded = (field) => field.querySelector(".required") && !(field.id === "field-longitude" && mayHoldPlace);
  const missing = fields.filter((field) => isNeeded(field) && !answersIn(field).length);
  if (missing.length) {
    showMissing(form, missing);
    return null;
  }
  // What happened comes before the details that are always the same.
  const isRoutine = (field) => Number(Boolean(field.closest(".card:has(#field-business_name) details")));
  const rows = fields.filter((field) => answersIn(field).length).sort((one, other) => isRoutine(one) - isRoutine(other)).map((field) =>
    element("div", {}, element("dt", {}, labelOf(field)), element("dd", { className: "text" }, answersIn(field).join("; "))),
  );
  dialog.querySelector("dl").replaceChildren(...rows);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "confirm" ? { reopen: dialog.querySelector("[name=reopen]")?.checked } : null);
  });
}
