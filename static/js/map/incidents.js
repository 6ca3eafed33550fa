// The map of open incidents. Marks that are close together are clustered. Radii and polygons share one canvas beneath them.

import { get, keepFresh } from "../live/main.js";
import { labelled } from "../page.js";
import { createMap } from "./base.js";
import { clustersOf } from "./clusters.js";

const LISTED = 100;
const WORST_FIRST = ["extreme", "severe", "unknown", "moderate", "minor"];
const element = document.getElementById("incident-map");
const state = document.getElementById("map-state");
const list = document.getElementById("in-view");
const showAll = document.getElementById("show-all");
const chipOf = (severity) => document.querySelector(`[data-severity=${severity}]`);
const positionOf = ({ latitude, longitude }) => [latitude, longitude];

function create(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function entry(incident) {
  const texts = element.dataset;
  const link = create("a", { href: `${texts.pages}${incident.incident_id}/`, className: "title" }, `${incident.hazard} · ${incident.area}`);
  const chip = chipOf(incident.severity).cloneNode(true);
  chip.removeAttribute("data-severity");
  const details = create("p", {});
  if (!incident.acknowledged) details.append(create("span", { className: "tag new" }, texts.new), " ");
  if (incident.incident_type !== "true_incident") details.append(create("span", { className: "tag" }, texts.threat), " ");
  for (const name of ["dead", "hurt", "in_need_of_rescue", "missing"].filter((each) => incident[each])) {
    details.append(create("span", { className: `people ${name}` }, `${texts[name]} `, create("b", {}, incident[name])), " ");
  }
  details.append(create("span", { className: "hint" }, `${incident.business_name} · ${incident.incident_id}`));
  return create("li", {}, chip, " ", link, details);
}

/** A long list shows its start, and the rest when asked. */
function fill(target, incidents, limit = LISTED) {
  target.replaceChildren(...incidents.slice(0, limit).map(entry));
  if (incidents.length <= limit) return;
  const more = create("button", { type: "button", className: "link" }, `+${incidents.length - limit}`);
  more.addEventListener("click", (event) => {
    event.stopPropagation();
    fill(target, incidents, limit + LISTED);
    target.children[limit].querySelector("a").focus();
  });
  target.append(create("li", {}, more));
}

function areasOf(incidents) {
  const colours = Object.fromEntries(WORST_FIRST.map((severity) => [severity, getComputedStyle(chipOf(severity)).backgroundColor]));
  const areas = [];
  // The worst incidents are drawn last, so that they lie on top.
  for (const incident of incidents.toReversed()) {
    const style = { color: colours[incident.severity], weight: 1.5, fillOpacity: 0.07, interactive: false };
    if (incident.outline) areas.push(L.geoJSON(incident.outline, { style }));
    if (incident.radius) areas.push(L.circle(positionOf(incident), { ...style, radius: incident.radius, dashArray: "5 4" }));
  }
  return L.layerGroup(areas);
}

function openList(map, members, byKeyboard) {
  const content = create("div", {}, create("ol", {}));
  fill(content.firstChild, members);
  const bounds = L.latLngBounds(members.map(positionOf));
  if (!bounds.getNorthEast().equals(bounds.getSouthWest()) && map.getZoom() < map.getMaxZoom()) {
    const zoom = create("button", { type: "button", className: "button small" }, element.dataset.zoomIn);
    zoom.addEventListener("click", () => map.closePopup().fitBounds(bounds, { padding: [60, 60] }));
    content.prepend(zoom);
  }
  map.openPopup(content, positionOf(members[0]), { maxWidth: Math.min(380, element.clientWidth - 70) });
  if (byKeyboard) content.querySelector("button, a").focus();
}

function markFor(map, members, place) {
  const severity = WORST_FIRST.find((level) => members.some((each) => each.severity === level));
  const html = create("span", {}, document.querySelector(`[data-shape=${severity}]`).cloneNode(true));
  html.firstChild.removeAttribute("data-shape");
  if (members.length > 1) html.append(create("b", {}, members.length));
  const className = `mark ${severity}${members.some((each) => !each.acknowledged) ? " unread" : ""}`;
  const what = members.length > 1 ? members.length : `${members[0].hazard} · ${members[0].area}`;
  const marker = L.marker(positionOf(members[0]), {
    icon: L.divIcon({ className, html, iconSize: [32, 32] }),
    title: labelled(chipOf(severity).textContent, what),
    zIndexOffset: (WORST_FIRST.length - WORST_FIRST.indexOf(severity)) * 10000 - place,
    incidentId: members[0].incident_id,
  });
  marker.on("click", () => openList(map, members, false));
  marker.on("keypress", ({ originalEvent }) => {
    if (!["Enter", " "].includes(originalEvent.key)) return;
    originalEvent.preventDefault();
    openList(map, members, true);
  });
  return marker;
}

async function showIncidents() {
  const map = await createMap(element, { zoomSnap: 0.25 });
  const marks = L.layerGroup().addTo(map);
  let incidents = [];
  let drawn = { text: null, areas: null };
  let isFitted = false;

  function fitAll() {
    map.fitBounds(L.latLngBounds(incidents.map(positionOf)), { padding: [40, 40], maxZoom: 10, animate: false });
    isFitted = true;
  }

  function showView() {
    const view = map.getBounds();
    const inView = incidents.filter((incident) => view.contains(positionOf(incident)));
    // Redrawing must not take the focus from someone who is using the keyboard.
    const focusedMark = marks.getLayers().find((marker) => marker.getElement() === document.activeElement)?.options.incidentId;
    const focusedLink = list?.contains(document.activeElement) && document.activeElement.href;
    marks.clearLayers();
    for (const [place, { members }] of clustersOf(inView, (incident) => map.project(positionOf(incident))).entries()) {
      const marker = markFor(map, members, place).addTo(marks);
      if (members.some((each) => each.incident_id === focusedMark)) marker.getElement().focus({ preventScroll: true });
    }
    if (list) fill(list, inView);
    if (focusedLink) [...list.querySelectorAll("a")].find((link) => link.href === focusedLink)?.focus({ preventScroll: true });
    showAll.hidden = inView.length === incidents.length;
    showAll.textContent = `${showAll.dataset.label} ${incidents.length - inView.length}`;
  }

  map.on("moveend", showView);
  showAll.addEventListener("click", fitAll);
  keepFresh(async () => {
    const text = await (await get(element.dataset.incidents, 60000)).text();
    if (text === drawn.text) return;
    const { columns, rows, more } = JSON.parse(text);
    incidents = rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
    // The map is fitted only once. After that, only the person moves it.
    if (incidents.length && !isFitted) fitAll();
    drawn.areas?.remove();
    drawn = { text, areas: areasOf(incidents).addTo(map) };
    showView();
    state.textContent = more ? state.dataset.more : `${state.dataset.count} ${incidents.length}`;
  });
}

if (element) {
  showIncidents().catch(() => {
    state.textContent = element.dataset.failed;
  });
}
