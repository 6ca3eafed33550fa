// Keeps the exercise's banner current, so that a pause or a stop shows on whichever page a player is.

import { get, keepFresh } from "./main.js";

const state = document.getElementById("exercise-state");
if (state) {
  let shown;
  keepFresh(async () => {
    const html = await (await get(state.dataset.source)).text();
    if (html !== shown) state.innerHTML = shown = html;
  });
}
