// Runs on every page: handles links to fields, confirmation questions, the menu and the first focus.

/** Opens every <details> that contains the element. */
export function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
}

/** Joins a label and a value, as in "Dead: 3". French puts a space before the colon. */
export function labelled(label, value) {
  const { colon } = document.querySelector(".masthead").dataset;
  return `${label}${colon} ${value}`;
}

function goToField(hash) {
  const field = hash.startsWith("#field-") && document.getElementById(hash.slice(1));
  if (!field) return false;
  unfold(field);
  field.scrollIntoView({ block: "center" });
  const control = field.querySelector("input:checked:enabled") ?? field.querySelector("input:enabled:not([type=hidden]), textarea, select");
  control?.focus({ preventScroll: true });
  return true;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#field-']");
  if (link && goToField(link.hash)) event.preventDefault();
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  if (!event.target.closest(".menu")) document.querySelector(".menu")?.removeAttribute("open");
});

if (!goToField(location.hash)) document.querySelector("[data-focus], [aria-invalid]")?.focus();
