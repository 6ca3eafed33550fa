// Does at once what the form's small buttons would otherwise ask of the server.

import { combobox, fold, searchAt } from "../combobox.js";
import { clockFor } from "./clock.js";
import { addAnimalGroup, addRecipient, typeInto } from "./inputs.js";

/** Returns a function that handles a button, or says false if the server must. */
export function localButtons(form) {
  const now = clockFor(form);
  completeShorthand(form, now);
  return (button) => {
    const [verb, name] = button.value.split(":");
    if (verb === "now" && now()) {
      typeInto(form, name, now());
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

/** In plain sight, "15:05" gains today's date, and a pasted position spreads over both its boxes. */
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

export function fillFromSites(form) {
  form.elements.site?.addEventListener("change", ({ target }) => {
    const { accessibility, ...location } = JSON.parse(target.selectedOptions[0].dataset.inputs ?? "{}");
    for (const [name, text] of Object.entries(location)) {
      // Elevation is a detail: filling it must not unfold three fields.
      const fold = form.elements[name].closest("details");
      const wasOpen = fold?.open;
      typeInto(form, name, text);
      if (fold) fold.open = wasOpen;
    }
    // Another site's access notes would mislead; the officer's own words stay.
    const siteNotes = [...target.options].map(({ dataset }) => JSON.parse(dataset.inputs ?? "{}").accessibility ?? "");
    if (accessibility !== undefined && siteNotes.includes(form.elements.accessibility.value.trim())) {
      typeInto(form, "accessibility", accessibility);
    }
  });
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
