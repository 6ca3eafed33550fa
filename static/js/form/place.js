// Fills in the place from the device's position, a town's name or a saved site.
import { combobox, fold, searchAt } from "../combobox.js";
import { copyAt, fetchDataCopy } from "../device/copies.js";
import { fillAreaFromPoint, setArea } from "./area.js";
import { typeInto } from "./inputs.js";

const POSITION = { enableHighAccuracy: true, timeout: 20000, maximumAge: 30000 };
const SITES_SUGGESTED = 8;
const SAME_PLACE_KM = 1;
const NEAR_TOWN_KM = 15;

export function offerPlaces(form) {
  const area = form.elements.area;
  if (!area) return;
  const fillArea = () => fillAreaFromPoint(form, area.dataset.search);
  offerOwnPosition(form, fillArea);
  offerTowns(form, area);
  offerSites(form);
  dropDetailsOnMoving(form);
  // A typed or pasted position counts once it is whole. The server may have to read it first.
  let lastPoint = pointIn(form);
  function notePoint() {
    if (pointIn(form) === lastPoint) return;
    lastPoint = pointIn(form);
    if (!area.value.trim() && document.activeElement !== area) fillArea();
  }
  for (const type of ["change", "geometry"]) form.addEventListener(type, notePoint);
}

const pointIn = (form) => form.elements.latitude.value.trim() + form.elements.longitude.value.trim();

function setPoint(form, [latitude, longitude]) {
  typeInto(form, "latitude", latitude.toFixed(5));
  typeInto(form, "longitude", longitude.toFixed(5));
}

function offerOwnPosition(form, fillArea) {
  const state = document.getElementById("located");
  function found({ coords }) {
    setPoint(form, [coords.latitude, coords.longitude]);
    const distance = coords.accuracy < 1000 ? `${Math.ceil(coords.accuracy)} m` : `${Math.round(coords.accuracy / 1000)} km`;
    state.textContent = state.dataset.found.replace("{distance}", distance);
    fillArea();
  }
  function failed(error) {
    state.textContent = error.code === error.PERMISSION_DENIED ? state.dataset.denied : state.dataset.failed;
  }
  document.getElementById("locate").addEventListener("click", () => {
    state.textContent = state.dataset.searching;
    navigator.geolocation.getCurrentPosition(found, failed, POSITION);
  });
}

function offerTowns(form, area) {
  combobox(area, {
    find: searchAt(area.dataset.search),
    choose({ area: name, position }) {
      setArea(form, name);
      // A point in or near the town is more exact than its centre. One elsewhere would contradict it.
      if (kilometresFrom(form, position) < NEAR_TOWN_KM) return;
      setPoint(form, position);
      form.dispatchEvent(new Event("pointmoved"));
    },
  });
}

/** Returns the rough distance from the form's point, or NaN if it has none. */
function kilometresFrom(form, [latitude, longitude]) {
  const [north, east] = ["latitude", "longitude"].map((name) => Number.parseFloat(form.elements[name].value.replace(",", ".")));
  return 111 * Math.hypot(north - latitude, (east - longitude) * Math.cos((latitude * Math.PI) / 180));
}

/** The elevation and access notes that came with a site or a prepared report are wrong for another place. */
function dropDetailsOnMoving(form) {
  const isPrepared = (name) => "prepared" in form.elements[name].closest(".field").dataset;
  const prepared = ["latitude", "longitude", "elevation", "accessibility"].filter(isPrepared);
  let place = Object.fromEntries(prepared.map((name) => [name, form.elements[name].defaultValue]));
  form.addEventListener("sitechosen", ({ detail }) => {
    place = detail;
  });
  form.addEventListener("pointmoved", () => {
    if (!(kilometresFrom(form, [Number(place.latitude), Number(place.longitude)]) > SAME_PLACE_KM)) return;
    for (const name of ["elevation", "accessibility"]) {
      if (place[name] && form.elements[name].value === place[name]) typeInto(form, name, "");
    }
  });
}

function offerSites(form) {
  const list = form.elements.site;
  const search = form.elements.site_name;
  const inputsOf = (option) => JSON.parse(option.dataset.inputs ?? "{}");
  const siteNotes = new Set(["", ...[...(list?.options ?? [])].map((option) => inputsOf(option).accessibility)]);

  if ("prepared" in document.getElementById("field-accessibility").dataset) siteNotes.add(form.elements.accessibility.defaultValue.trim());

  function useSite({ accessibility, area, ...position }) {
    if (area === undefined) return;
    setArea(form, area);
    form.dispatchEvent(new CustomEvent("sitechosen", { detail: { ...position, accessibility } }));
    // Another site's access notes would mislead; the officer's own words stay.
    const details = siteNotes.has(form.elements.accessibility.value.trim()) ? { accessibility } : {};
    siteNotes.add(accessibility);
    for (const [name, text] of Object.entries({ ...position, ...details })) {
      // Filling these fields must not open their folded section.
      const folded = form.elements[name].closest("details");
      const wasOpen = folded?.open;
      typeInto(form, name, text);
      if (folded) folded.open = wasOpen;
    }
  }

  list?.addEventListener("change", () => useSite(inputsOf(list.selectedOptions[0])));
  if (!search) return;
  const onServer = searchAt(search.dataset.search);
  combobox(search, {
    enterTakesFirst: true,
    find: (text) => onServer(text).catch(() => sitesInCopy(search.dataset.search, text)),
    choose({ label, inputs }) {
      search.value = label;
      useSite(inputs);
    },
  });
  addEventListener("load", () => fetchDataCopy(search.dataset.search));
}

async function sitesInCopy(address, text) {
  const { results } = await (await copyAt(address)).json();
  const words = fold(text).split(/\s+/);
  return results.filter(({ label, note }) => words.every((word) => fold(`${label} ${note}`).includes(word))).slice(0, SITES_SUGGESTED);
}
