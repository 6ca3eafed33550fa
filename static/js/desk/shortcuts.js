// A key presses the control that names it in data-key. Shortcuts can be switched off, because they disturb speech input.

const toggle = document.getElementById("use-shortcuts");
const actions = {};

export function onKey(key, action) {
  actions[key] = action;
}

if (toggle) {
  toggle.checked = localStorage.getItem("shortcuts") !== "off";
  toggle.addEventListener("change", () => localStorage.setItem("shortcuts", toggle.checked ? "on" : "off"));
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("input:not([type=checkbox]), textarea, select");
    if (!toggle.checked || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    const control = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
    if (actions[key]) actions[key]();
    // A key that is held down must not acknowledge one report after another.
    else if (control?.offsetParent && !event.repeat) control.click();
    else return;
    event.preventDefault();
  });
}
