// Ticks rows in the inbox. A tick stands for the report that its row showed when it was ticked.

import { onKey } from "./shortcuts.js";

const rows = document.getElementById("rows");
const all = document.getElementById("select-all");
// Maps the ID of each ticked row to the report that was ticked.
const ticked = new Map();
const boxes = () => [...rows.querySelectorAll("[name=selected]")];

function tick(box, isTicked) {
  box.value = box.dataset.shown ?? box.value;
  if (isTicked) ticked.set(box.closest("tr").id, box.value);
  else ticked.delete(box.closest("tr").id);
}

/** Shows the ticks and their count. This also runs after the rows have been refreshed. */
function show() {
  for (const box of boxes()) {
    box.dataset.shown ??= box.value;
    box.checked = ticked.has(box.closest("tr").id);
    box.value = ticked.get(box.closest("tr").id) ?? box.dataset.shown;
  }
  const count = boxes().filter((box) => box.checked).length;
  // New reports may have pushed a ticked row on to the next page.
  const pushedOff = [...ticked].filter(([id]) => !rows.querySelector(`[id="${id}"]`)).map(([, value]) => value);
  document.getElementById("ticked-elsewhere").value = pushedOff.join(" ");
  all.checked = count > 0 && count === boxes().length;
  all.indeterminate = count > 0 && !all.checked;
  const counter = document.getElementById("ticked-count");
  counter.textContent = `${counter.dataset.label} ${count + pushedOff.length}`;
}

function move(step) {
  const row = document.activeElement.closest("#rows tr");
  const sibling = step > 0 ? row?.nextElementSibling : row?.previousElementSibling;
  (row ? sibling : rows.firstElementChild)?.querySelector("a")?.focus();
}

if (all) {
  for (const box of boxes()) tick(box, box.checked);
  rows.addEventListener("change", ({ target }) => {
    tick(target, target.checked);
    show();
  });
  all.addEventListener("change", () => {
    ticked.clear();
    for (const box of boxes()) tick(box, all.checked);
    show();
  });
  new MutationObserver(show).observe(rows, { childList: true });
  onKey("j", () => move(1));
  onKey("k", () => move(-1));
  onKey("x", () => document.activeElement.closest("#rows tr")?.querySelector("[name=selected]")?.click());
}
