// The map is large, so it loads only when someone asks for it.

/** `geometry` is the server's reading of the location fields; "geometry" events on the form update it. */
export function offerMap(form, geometry) {
  const root = form.querySelector(".map-picker");
  if (!root) return;
  form.addEventListener("geometry", ({ detail }) => Object.assign(geometry, detail));
  const button = root.querySelector("[data-map=open]");
  const help = root.querySelector("[data-map=help]");
  button.addEventListener("click", async () => {
    root.querySelector(".map-panel").hidden = false;
    button.setAttribute("aria-expanded", "true");
    root.querySelector("[data-map=search]").focus();
    try {
      const { openPicker } = await import("./picker.js");
      await openPicker(form, root, geometry);
    } catch (error) {
      help.textContent = help.dataset.failed;
      button.setAttribute("aria-expanded", "false");
      console.warn(error);
    }
  });
}
