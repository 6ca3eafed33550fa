// Brings the page's [data-live] regions up to date, child by child, without disturbing the person.

const FOCUSABLE = "a, button, input, select, summary, textarea";
// Holds the markup that the server sent for each child. The DOM cannot be compared, because the person changes it.
const served = new WeakMap();

// The CSRF token and a form's submission key differ in every answer, and an age in every minute.
const VOLATILE = /(name="(?:csrfmiddlewaretoken|submission)" value=")\w+|(data-age="">)[^<]*/g;
const markup = (element) => element.outerHTML.replaceAll(VOLATILE, "$1$2");

export function rememberRegions() {
  for (const child of document.querySelectorAll("[data-live] > *")) served.set(child, markup(child));
}

export function updateRegions(page) {
  const ages = new Map([...page.querySelectorAll("[data-age]")].map((time) => [time.className + time.dateTime, time.textContent]));
  for (const time of document.querySelectorAll("[data-age]")) time.textContent = ages.get(time.className + time.dateTime) ?? time.textContent;
  const revision = (root) => root.querySelector("[data-revision]")?.dataset.revision;
  if (revision(page) !== revision(document)) {
    // The sheet must not change under someone who is reading it.
    document.getElementById("superseded").hidden = false;
    return;
  }
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (fresh) update(region, [...fresh.children]);
  }
}

function update(region, fresh) {
  const key = (child, index) => child.id || index;
  const current = new Map([...region.children].map((child, index) => [key(child, index), child]));
  const wanted = fresh.map((child, index) => renewed(current.get(key(child, index)), child));
  for (const child of [...region.children]) {
    if (!wanted.includes(child)) child.remove();
  }
  // Moving an element takes the focus from it, so the others are moved around the one that has it.
  const anchor = wanted.findIndex((child) => child.contains(document.activeElement));
  if (anchor >= 0) {
    wanted[anchor].before(...wanted.slice(0, anchor));
    wanted[anchor].after(...wanted.slice(anchor + 1));
  } else if (wanted.some((child, index) => region.children[index] !== child)) {
    region.replaceChildren(...wanted);
  }
}

function renewed(old, fresh) {
  const html = markup(fresh);
  if (old && (served.get(old) === html || isBeingFilledIn(old))) return old;
  served.set(fresh, html);
  fresh.classList.add("arrived");
  fresh.addEventListener("animationend", () => fresh.classList.remove("arrived"));
  const focused = old ? [old, ...old.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement) : -1;
  old?.replaceWith(fresh);
  if (focused >= 0) [fresh, ...fresh.querySelectorAll(FOCUSABLE)][focused]?.focus({ preventScroll: true });
  return fresh;
}

function isBeingFilledIn(element) {
  return [...element.querySelectorAll("textarea, select, input[type=text]")].some(
    (control) => control === document.activeElement || (!control.matches("select") && control.value),
  );
}
