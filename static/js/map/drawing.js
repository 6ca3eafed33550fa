// Draws a polygon one click or tap at a time. Leaflet.draw is not used: it mistakes touches for drags.

import { typeInto } from "../form/inputs.js";
import { SHAPE } from "./base.js";

export function polygonDrawing(form, root, map) {
  const [draw, undo, finish, erase, help] = ["draw", "undo", "finish", "erase", "help"].map((name) =>
    root.querySelector(`[data-map=${name}]`),
  );
  const sketch = L.layerGroup().addTo(map);
  let corners = null;
  let earlierOutline = "";

  function show() {
    sketch.clearLayers();
    if (corners) L.polygon(corners, { ...SHAPE, dashArray: "2 6" }).addTo(sketch);
    for (const corner of corners ?? []) L.circleMarker(corner, { ...SHAPE, radius: 4, fillOpacity: 1 }).addTo(sketch);
    draw.hidden = Boolean(corners);
    undo.hidden = finish.hidden = !corners;
    erase.hidden = Boolean(corners) || !form.elements.polygon.value.trim();
    help.textContent = corners ? help.dataset.drawing : help.dataset.point;
    if (corners) map.doubleClickZoom.disable();
    else map.doubleClickZoom.enable();
  }

  /** Writes the polygon into the form after every corner, so that an unfinished area is not lost. */
  function change(changed) {
    corners = changed;
    if (corners.length >= 3) {
      typeInto(form, "polygon", corners.map(({ lat, lng }) => `${lat.toFixed(5)},${lng.toFixed(5)}`).join(" "));
    }
    show();
  }

  draw.addEventListener("click", () => {
    earlierOutline = form.elements.polygon.value;
    change([]);
    finish.focus();
  });
  undo.addEventListener("click", () => {
    if (corners.length === 3) typeInto(form, "polygon", earlierOutline);
    change(corners.slice(0, -1));
  });
  finish.addEventListener("click", () => {
    corners = null;
    show();
    draw.focus();
  });
  erase.addEventListener("click", () => {
    typeInto(form, "polygon", "");
    draw.focus();
  });
  form.addEventListener("input", show);
  form.addEventListener("geometry", show);
  show();

  return { isActive: () => Boolean(corners), addCorner: (position) => change([...corners, position.wrap()]) };
}
