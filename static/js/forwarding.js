// Suggests organisations for the last name in a list of recipients.

import { combobox, searchAt } from "./combobox.js";

const form = document.querySelector("[data-organisations]");
if (form) {
  const input = form.elements.recipients;
  const search = searchAt(form.dataset.organisations);
  input.autocomplete = "off";
  input.parentElement.classList.add("combo");
  combobox(input, {
    find: (text) => {
      const name = text.split(",").at(-1).trim();
      return name ? search(name) : [];
    },
    choose: ({ value }) => (input.value = [...input.value.split(",").slice(0, -1), value].map((code) => code.trim()).join(", ")),
  });
}
