// The map of sites at risk, with the areas of the incidents that put them at risk. It loads when its section is opened.

import { createMap, SHAPE } from "./base.js";

// A site that is closer than this many pixels to another shows its name only when pointed at.
const ROOM_FOR_NAME = 60;
const fold = document.getElementById("site-map");

function addMark(map, position, name, className, isAlwaysNamed) {
  const icon = L.divIcon({ className, iconSize: [16, 16] });
  // The label is an element, because Leaflet would read a string as HTML.
  const label = Object.assign(document.createElement("span"), { textContent: name });
  L.marker(position, { icon, keyboard: false }).bindTooltip(label, { permanent: isAlwaysNamed, direction: "auto", offset: [8, 0] }).addTo(map);
}

async function showSites(element) {
  const { sites, areas } = JSON.parse(document.getElementById("site-data").textContent);
  const map = await createMap(element, { scrollWheelZoom: false });
  const bounds = L.latLngBounds(sites.map(({ position }) => position));
  for (const { latitude, longitude, radius, outline, area } of areas) {
    bounds.extend(L.latLng(latitude, longitude).toBounds(2 * (radius ?? 0)));
    if (outline) bounds.extend(L.geoJSON(outline, { style: SHAPE }).addTo(map).getBounds());
    if (radius) L.circle([latitude, longitude], { ...SHAPE, radius }).addTo(map);
    addMark(map, [latitude, longitude], area, "pin", false);
  }
  map.fitBounds(bounds, { padding: [40, 40], maxZoom: 12, animate: false });
  const points = sites.map(({ position }) => map.latLngToContainerPoint(position));
  for (const [index, { position, name, isLessLikely }] of sites.entries()) {
    const hasRoom = points.every((point, other) => other === index || point.distanceTo(points[index]) > ROOM_FOR_NAME);
    addMark(map, position, name, `site-mark${isLessLikely ? " unlikely" : ""}`, hasRoom);
  }
}

fold?.addEventListener(
  "toggle",
  () => {
    const element = fold.querySelector(".map");
    showSites(element).catch(() => {
      element.textContent = element.dataset.failed;
    });
  },
  { once: true },
);
