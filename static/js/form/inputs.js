// Reads and writes the form's inputs by name, as the server names them.

import { unfold } from "../page.js";
import { addFileRow } from "./file-rows.js";

const NOT_REPORT_INPUTS = new Set(["csrfmiddlewaretoken", "draft", "author", "page", "based_on", "seen", "site", "site_name", "polygon_file", "attachment_files"]);
// Each of these fields has many inputs, which are sent and merged as one text.
const PACKED = ["human_losses", "animals"];
const ANIMAL_GROUP_LIMIT = 100;

export function readInputs(form) {
  const data = new FormData(form);
  const inputs = {};
  for (const { name, type } of form.elements) {
    if (!name || type === "submit" || NOT_REPORT_INPUTS.has(name)) continue;
    inputs[name] = name === "recipients" ? data.getAll(name).sort().join(",") : (data.get(name) ?? "");
  }
  for (const field of PACKED.filter((name) => name in inputs)) {
    const parts = Object.entries(inputs).filter(([name]) => name.split("-")[0] === field);
    for (const [name] of parts) delete inputs[name];
    inputs[field] = JSON.stringify(Object.fromEntries(parts.filter(([, text]) => text)));
  }
  return inputs;
}

/** Turns a text from readInputs back into its inputs. */
export const unpack = (name, text) => (PACKED.includes(name) ? { [name]: "", ...JSON.parse(text || "{}") } : { [name]: text });

/** Shows a text from the server, without counting it as typed here. */
export function writeField(form, name, text) {
  if (PACKED.includes(name)) {
    for (const input of form.querySelectorAll(`[name^="${name}-"]`)) input.value = "";
  }
  for (const [part, value] of Object.entries(unpack(name, text))) writeInput(form, part, value);
}

function writeInput(form, name, text) {
  const animalRow = Number(name.match(/^animals-(\d+)-/)?.[1] ?? -1);
  while (text && !form.elements[name] && animalRow >= 0 && addAnimalGroup(form));
  const fileId = name.match(/^attachments-(\w+)$/)?.[1];
  if (fileId && text) addFileRow(fileId);
  if (name === "recipients") {
    for (const code of text.split(",").filter(Boolean)) addRecipient(form, { value: code });
  }
  const controls = form.querySelectorAll(`[name="${name}"]:not([type=hidden], :disabled)`);
  for (const control of controls) {
    if (["radio", "checkbox"].includes(control.type)) control.checked = text.split(",").includes(control.value);
    else control.value = text;
  }
}

/** Changes an input as if the person had typed. */
export function typeInto(form, name, text) {
  writeInput(form, name, text);
  const control = form.querySelector(`[name="${name}"]`);
  if (text) unfold(control);
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

export function addRecipient(form, { value, label, note, phone }) {
  const list = form.querySelector(".recipients");
  if (!list.querySelector(`[value="${CSS.escape(value)}"]`)) {
    const choice = document.getElementById("recipient-template").content.cloneNode(true);
    choice.querySelector("input").value = value;
    choice.querySelector("strong").textContent = label ?? value;
    choice.querySelector("small").textContent = note ?? "";
    Object.assign(choice.querySelector("label").dataset, { recipient: value, name: label ?? value, phone: phone ?? "" });
    list.append(choice);
  }
  list.querySelector(`[value="${CSS.escape(value)}"]`).checked = true;
}

export function addAnimalGroup(form) {
  const groups = form.querySelectorAll(".animal-group");
  if (!groups.length || groups.length >= ANIMAL_GROUP_LIMIT) return null;
  const group = groups[0].cloneNode(true);
  for (const input of group.querySelectorAll("input")) {
    input.name = input.name.replace("-0-", `-${groups.length}-`);
    input.value = "";
  }
  groups[groups.length - 1].after(group);
  return group;
}
