// Handles the form's small buttons in the browser, without a request.

import { combobox, fold, searchAt } from "../combobox.js";
import { clockFor } from "./clock.js";
import { recipientsOn } from "./confirming.js";
import { addAnimalGroup, addRecipient, typeInto } from "./inputs.js";

const MINUTES_AGO = { now: 0, quarter: 15, hour: 60 };

/** Returns a button handler, which returns false if the server must handle the button. */
export function localButtons(form) {
  const now = clockFor(form);
  completeShorthand(form, now);
  offerCalendars(form);
  return (button) => {
    const [verb, name] = button.value.split(":");
    if (verb in MINUTES_AGO && now(MINUTES_AGO[verb])) {
      typeInto(form, name, now(MINUTES_AGO[verb]));
    } else if (verb === "unknown") {
      // The button now hides. Focus on the box would bring up a phone's keyboard.
      Object.assign(button.closest(".field"), { tabIndex: -1 }).focus({ preventScroll: true });
      typeInto(form, name, button.textContent);
    } else if (verb === "clear") {
      typeInto(form, name, form.querySelector(`[name="${name}"][data-default]`)?.value ?? "");
      form.querySelector(`[name="${name}"]`).focus();
    } else if (verb === "term") {
      typeInto(form, "hazard", button.textContent);
      form.elements.hazard.focus();
    } else if (verb === "earlier") {
      typeInto(form, "vulnerabilities", button.dataset.text);
    } else if (verb === "more_animals") {
      addAnimalGroup(form)?.querySelector("input").focus();
    } else {
      return false;
    }
    return true;
  };
}

/** Adds today's date to a time such as "15:05", and splits a pasted position into its two boxes. */
function completeShorthand(form, now) {
  form.addEventListener("change", ({ target }) => {
    const position = target.name === "latitude" && target.value.match(/^\s*(-?\d+\.\d+)[,;\s]+(-?\d+\.\d+)\s*$/);
    if (position) {
      typeInto(form, "latitude", position[1]);
      typeInto(form, "longitude", position[2]);
    }
    if (target.matches("[data-time]") && /^\s*\d{1,2}[:.h]\d{2}\s*$/.test(target.value) && now()) {
      typeInto(form, target.name, `${now().slice(0, 10)} ${target.value.trim()}`);
    }
    if (target.name === "time_zone") {
      for (const label of form.querySelectorAll("[data-zone-name]")) label.textContent = target.value;
    }
  });
}

/** Offers the browser's calendar beside a box that also takes typed times. */
function offerCalendars(form) {
  for (const button of form.querySelectorAll("[data-pick]")) {
    const name = button.dataset.pick;
    const picker = form.querySelector(`[data-picker=${name}]`);
    button.addEventListener("click", () => {
      picker.value = form.elements[name].value.slice(0, 16).replace(" ", "T");
      picker.hidden = false;
      picker.focus();
      button.hidden = true;
      picker.showPicker?.();
    });
    picker.addEventListener("input", () => picker.value && typeInto(form, name, picker.value.replace("T", " ")));
  }
}

export function suggestHazards(form) {
  const input = form.elements.hazard;
  if (!input) return;
  const hazards = [...input.list.options].map(({ value, dataset }) => ({ term: value, also: dataset.also?.split("|") ?? [] }));
  input.removeAttribute("list");

  function rank({ term, also }, typed) {
    const tests = [(name) => name.replaceAll(" ", "") === typed.replaceAll(" ", ""), (name) => name.startsWith(typed), (name) => name.includes(` ${typed}`), (name) => name.includes(typed)];
    for (const [order, test] of tests.entries()) {
      if (test(fold(term))) return { label: term, order: order * 2 };
      const other = order < 3 && also.find((name) => test(fold(name)));
      if (other) return { label: term, note: other, order: order * 2 + 1 };
    }
    return null;
  }

  const completions = (text) =>
    hazards
      .map((hazard) => rank(hazard, fold(text)))
      .filter(Boolean)
      .sort((one, other) => one.order - other.order || one.label.length - other.label.length)
      .slice(0, 8);
  const search = searchAt(input.dataset.search);

  combobox(input, {
    // The page's own list completes a word at once. The server also finds the terms within a longer text.
    find(text) {
      const found = completions(text);
      return found.length ? found : search(text);
    },
    choose: ({ label }) => typeInto(form, "hazard", label),
  });
}

export function suggestRecipients(form) {
  const input = form.elements["recipients-more"];
  if (!input) return;
  combobox(input, {
    enterTakesFirst: true,
    find: searchAt(input.dataset.search),
    choose(organisation) {
      addRecipient(form, organisation);
      typeInto(form, input.name, "");
    },
  });
}

/** Keeps the one-line summary of recipients up to date. */
export function summariseRecipients(form) {
  const line = document.getElementById("addressed");
  function update() {
    const names = recipientsOn(form).map(({ name }) => name);
    line.querySelector("[data-summary]").textContent = [...names, form.elements["recipients-more"]?.value].filter(Boolean).join("; ");
    const chosen = line.querySelector("[name=classification]:checked:not([data-default])");
    Object.assign(line.querySelector("[data-classification]"), { hidden: !chosen, textContent: chosen?.parentElement.querySelector("strong").textContent ?? "" });
  }
  for (const type of ["input", "geometry"]) form.addEventListener(type, update);
  update();
}
