// Fills in the area from the nearest town. Words that a person typed are never replaced.
import { typeInto } from "./inputs.js";

let filledIn = null;

export function offerArea(form, text) {
  const typed = form.elements.area.value.trim();
  const field = form.elements.area.closest(".field");
  const isPrepared = "prepared" in field.dataset && typed === form.elements.area.defaultValue;
  const isReplaceable = isPrepared || ["", filledIn, field.querySelector(".not-known")?.textContent].includes(typed);
  if (!text || !isReplaceable) return;
  filledIn = text;
  typeInto(form, "area", text);
}

/** Sets an area that came with a place. Choosing another place replaces it. */
export function setArea(form, text) {
  filledIn = text;
  typeInto(form, "area", text);
}

export async function fillAreaFromPoint(form, address) {
  const point = () => ["latitude", "longitude"].map((name) => form.elements[name].value.trim().replace(",", ".")).join(",");
  const asked = point();
  form.dispatchEvent(new Event("pointmoved"));
  if (!/^-?[\d.]+,-?[\d.]+$/.test(asked)) return;
  // Without a connection, the officer has to type the area.
  const answer = await fetch(`${address}?near=${asked}`).then((response) => response.json()).catch(() => null);
  if (asked === point()) offerArea(form, answer?.area);
}
