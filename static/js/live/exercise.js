// Keeps the exercise's banner current, so that a pause or a stop shows on whichever page a player is.

import { get, keepFresh } from "./main.js";

const state = document.getElementById("exercise-state");
if (state) {
  keepFresh(async () => {
    const fresh = document.createElement("span");
    fresh.innerHTML = await (await get(state.dataset.source)).text();
    if (fresh.innerHTML !== state.innerHTML) state.replaceChildren(...fresh.childNodes);
  });
}
