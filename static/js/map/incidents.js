// The open incidents as points, radii and polygons, all on one canvas so that thousands stay quick.

import { get, keepFresh } from "../live/main.js";
import { createMap, textElement } from "./base.js";

const NEIGHBOUR_PIXELS = 14;
const LISTED_IN_POPUP = 20;
const element = document.getElementById("incident-map");
const state = document.getElementById("map-state");
const chips = Object.fromEntries([...document.querySelectorAll("[data-severity]")].map((chip) => [chip.dataset.severity, chip]));
const colours = Object.fromEntries(Object.entries(chips).map(([level, chip]) => [level, getComputedStyle(chip).backgroundColor]));

function entry(incident) {
  const link = Object.assign(document.createElement("a"), {
    href: `${element.dataset.pages}${incident.incident_id}/`,
    textContent: `${incident.hazard} · ${incident.area}`,
    className: "title",
  });
  const row = document.createElement("p");
  const detail = textElement(`${incident.business_name} · ${incident.incident_id}`);
  row.append(chips[incident.severity].cloneNode(true), " ", link, document.createElement("br"), detail);
  return row;
}

function draw(incidents) {
  const areas = [];
  const points = [];
  // The most pressing come first in the list, and last onto the canvas, so they lie on top.
  for (const { latitude, longitude, severity, acknowledged, radius, outline } of incidents.toReversed()) {
    const area = { color: colours[severity], weight: 1.5, fillOpacity: 0.13, interactive: false };
    if (outline) areas.push(L.geoJSON(outline, { style: area }));
    if (radius) areas.push(L.circle([latitude, longitude], { ...area, radius, dashArray: "5 4" }));
    const point = { color: "#17212b", weight: acknowledged ? 1 : 2.5, fillColor: colours[severity], fillOpacity: 1 };
    points.push(L.circleMarker([latitude, longitude], { ...point, radius: acknowledged ? 7 : 11 }));
  }
  return L.layerGroup([...areas, ...points]);
}

async function showIncidents() {
  const map = await createMap(element, { zoomSnap: 0.25 });
  const isWall = document.body.classList.contains("wall");
  let incidents = [];
  let drawn = { text: null, layer: null };

  // Lists all that lie under the pointer, since a point may hide others.
  map.on("click", ({ containerPoint }) => {
    const near = incidents.filter(
      ({ latitude, longitude }) => map.latLngToContainerPoint([latitude, longitude]).distanceTo(containerPoint) <= NEIGHBOUR_PIXELS,
    );
    if (!near.length) return;
    const content = document.createElement("div");
    content.append(...near.slice(0, LISTED_IN_POPUP).map(entry), near.length > LISTED_IN_POPUP ? `+${near.length - LISTED_IN_POPUP}` : "");
    map.openPopup(content, [near[0].latitude, near[0].longitude]);
  });

  keepFresh(async () => {
    const text = await (await get(element.dataset.incidents, 60000)).text();
    if (text === drawn.text) return;
    const { columns, rows, more } = JSON.parse(text);
    incidents = rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
    // Nobody is there to move the wall's map, so it follows the incidents.
    if (incidents.length && (isWall || !drawn.layer)) {
      const bounds = L.latLngBounds(incidents.map(({ latitude, longitude }) => [latitude, longitude]));
      map.fitBounds(bounds, { padding: [50, 50], maxZoom: 9, animate: false });
    }
    drawn.layer?.remove();
    drawn = { text, layer: draw(incidents).addTo(map) };
    state.textContent = more ? state.dataset.more : `${state.dataset.count} ${incidents.length}`;
  });
}

if (element) {
  showIncidents().catch(() => {
    state.textContent = element.dataset.failed;
  });
}
