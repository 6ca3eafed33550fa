// Reads the form's answers as display text, and finds the required fields that are empty.

const COLON = document.documentElement.lang === "fr" ? "\u00a0:" : ":";

export const fieldsOf = (form) => [...form.querySelectorAll(".field[id^=field-]")];

export function answersIn(field) {
  const shown = (control) => control.value.trim() && (!control.closest(".when-counted") || field.querySelector("[value=counted]:checked"));
  const isLeftOut = (control) => control.matches("#files > :not(:has(:checked)) *");
  const typed = [...field.querySelectorAll("input[type=text], textarea, select")].filter((control) => shown(control) && !isLeftOut(control));
  return [
    ...[...field.querySelectorAll("input:checked")].map((box) => box.parentElement.querySelector("strong").textContent),
    ...typed.map((control) => {
      const count = control.closest(".counts label")?.textContent.trim();
      return (count ? `${count}${COLON} ` : "") + (control.selectedOptions?.[0].textContent ?? control.value).slice(0, 2000);
    }),
  ];
}

export function unanswered(form) {
  // The latitude's box may hold a whole place, which only the server can read.
  const mayHoldPlace = /[^\d\s.,+-]|\d[\s,]+-?\d+[.,]/.test(form.elements.latitude?.value ?? "");
  const isNeeded = (field) => field.querySelector(".required") && !(field.id === "field-longitude" && mayHoldPlace);
  return fieldsOf(form).filter((field) => isNeeded(field) && !answersIn(field).length);
}

/** Shows how many required fields are empty, and links to the next one after the field last used. */
export function countUnanswered(form) {
  const link = document.getElementById("unanswered");
  let current = null;
  function update() {
    const empty = unanswered(form);
    // A position is one answer.
    const left = empty.filter(({ id }) => id !== "field-longitude" || !empty.some((other) => other.id === "field-latitude"));
    const next = left.find((field) => current?.compareDocumentPosition(field) & Node.DOCUMENT_POSITION_FOLLOWING) ?? left[0];
    link.hidden = !next;
    link.querySelector("b").textContent = left.length;
    if (next) link.setAttribute("href", `#${next.id}`);
  }
  form.addEventListener("focusin", ({ target }) => {
    current = target.closest(".field") ?? current;
    update();
  });
  for (const type of ["input", "geometry"]) form.addEventListener(type, update);
  update();
}
