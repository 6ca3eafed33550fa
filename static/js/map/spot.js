// The small map on an incident's page.

import { createMap, SHAPE } from "./base.js";

const element = document.getElementById("spot");
const { latitude, longitude, radius, outline } = JSON.parse(document.getElementById("spot-data").textContent);

try {
  // On a phone, a finger on the map must still scroll the page.
  const map = await createMap(element, { scrollWheelZoom: false, dragging: matchMedia("(pointer: fine)").matches });
  const bounds = L.latLng(latitude, longitude).toBounds(Math.max(2 * radius, 60000));
  if (outline) bounds.extend(L.geoJSON(outline, { style: SHAPE }).addTo(map).getBounds());
  if (radius) L.circle([latitude, longitude], { ...SHAPE, radius }).addTo(map);
  const icon = L.divIcon({ className: "pin", iconSize: [14, 14] });
  L.marker([latitude, longitude], { icon, interactive: false, keyboard: false }).addTo(map);
  map.fitBounds(bounds, { animate: false });
} catch {
  // The map can be left out, because the sheet also gives the coordinates.
  element.hidden = true;
}
