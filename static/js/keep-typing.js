// A half-typed note or question survives a reload or another button, for as long as its tab is open.

const page = document.querySelector("link[rel=canonical]")?.href ?? location.pathname;
const keyOf = (box) => `typing ${document.querySelector(".menu p")?.textContent} ${page} ${box.id}`;
const BOXES = "[data-keep-on-failure] textarea";

for (const box of document.querySelectorAll(BOXES)) {
  box.value ||= sessionStorage.getItem(keyOf(box)) ?? "";
  if (box.value) box.closest("details")?.setAttribute("open", "");
}
document.addEventListener("input", ({ target }) => target.matches(BOXES) && sessionStorage.setItem(keyOf(target), target.value));
addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  for (const box of event.target.querySelectorAll("textarea")) sessionStorage.removeItem(keyOf(box));
});
