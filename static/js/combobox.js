// Shows suggestions under a text input, following the ARIA combobox pattern. Any other text can still be typed.

let count = 0;

export const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

/** Returns a function that asks the server for suggestions once typing pauses. */
export function searchAt(address) {
  let latest;
  return async (text) => {
    latest = text;
    await new Promise((resume) => setTimeout(resume, 150));
    if (latest !== text) return [];
    const response = await fetch(`${address}?q=${encodeURIComponent(text)}`);
    return (await response.json()).results;
  };
}

/** `find(text)` gives {label, note} items; `choose(item)` is told which was picked. */
export function combobox(input, { find, choose, enterTakesFirst = false }) {
  const list = Object.assign(document.createElement("ul"), { id: `suggestions-${++count}`, hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", input.getAttribute("aria-label") ?? input.labels[0].textContent);
  input.after(list);
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  let items = [];
  let active = -1;

  function option({ label, note }, index) {
    const row = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, textContent: label });
    row.setAttribute("role", "option");
    if (note) row.append(" ", Object.assign(document.createElement("small"), { textContent: note }));
    row.addEventListener("click", () => pick(index));
    return row;
  }

  function show(found, nothing) {
    items = found;
    list.replaceChildren(...found.map(option));
    if (!found.length && nothing) {
      list.append(option({ label: nothing }, 0));
      list.firstChild.setAttribute("aria-disabled", "true");
    }
    list.hidden = !list.children.length;
    input.setAttribute("aria-expanded", String(!list.hidden));
    highlight(enterTakesFirst && found.length ? 0 : -1);
  }

  function highlight(index) {
    active = index;
    for (const [at, row] of [...list.children].entries()) row.setAttribute("aria-selected", String(at === index));
    if (index < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function pick(index) {
    const item = items[index];
    show([]);
    if (item) choose(item);
  }

  input.addEventListener("input", async (event) => {
    const text = input.value;
    if (!event.isTrusted || text.trim().length < 2) return show([]);
    // Suggestions are optional. Without a connection, none are shown.
    const found = await Promise.resolve(find(text)).catch(() => null);
    if (text === input.value && document.activeElement === input) show(found ?? [], found && input.dataset.nothing);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && items.length) highlight((Math.max(active, step < 0 ? 0 : -1) + step + items.length) % items.length);
    else if (event.key === "Enter" && (enterTakesFirst || !list.hidden)) pick(active);
    else if (event.key === "Escape" && !list.hidden) show([]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show([]));
  // Keeps the focus in the input, so that the list is still there when the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  show([]);
}
