// Adds the labels that screen readers need and Django's admin lacks.

function nameSelect2() {
  for (const select of document.querySelectorAll("select.admin-autocomplete")) {
    const name = select.labels[0].textContent;
    for (const part of select.parentElement.querySelectorAll("[role=combobox], [role=textbox], input")) {
      part.setAttribute("aria-label", name);
    }
  }
}

// jQuery runs this after the admin's own set-up.
globalThis.django?.jQuery?.(nameSelect2);
const search = document.getElementById("searchbar");
search?.setAttribute("aria-label", search.form.querySelector("[type=submit]").value);
