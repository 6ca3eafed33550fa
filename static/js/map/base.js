// Creates a Leaflet map from the bundled outlines and towns, or from tiles if the installation has a tile server.

const EUROPE = [[35, -10], [62, 32]];
const themeColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
export const SHAPE = { color: themeColour("--accent"), weight: 2, fillOpacity: 0.12, interactive: false };

function load(tag, attributes) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement(tag), attributes, { onload, onerror }));
  });
}

export function textElement(text) {
  return Object.assign(document.createElement("span"), { textContent: text });
}

export async function createMap(element, options = {}) {
  const sources = element.dataset;
  const [outlines] = await Promise.all([
    fetch(sources.outlines).then((response) => response.json()),
    load("script", { src: sources.leaflet }),
    load("link", { rel: "stylesheet", href: sources.leafletCss }),
  ]);
  const map = L.map(element, { preferCanvas: true, zoomControl: false, minZoom: 2, maxZoom: sources.tiles ? 18 : 15, ...options });
  L.control.zoom({ zoomInTitle: sources.zoomIn, zoomOutTitle: sources.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix(false);
  map.fitBounds(mainlandBounds(outlines, sources.country) ?? EUROPE, { animate: false });

  // The land is also drawn under the tiles, so that the map still works when the tile server does not.
  map.createPane("land").style.zIndex = 150;
  const land = { color: "#97a3b0", weight: 1, fillColor: themeColour("--land"), fillOpacity: 1, interactive: false };
  const countries = L.geoJSON(outlines, { style: land, pane: "land", attribution: "Natural Earth, GeoNames" }).addTo(map);
  // A desk stays open when the system changes to its dark theme in the evening.
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    countries.setStyle({ fillColor: themeColour("--land") });
  });
  if (sources.tiles) {
    L.tileLayer(sources.tiles, { attribution: textElement(sources.credit).innerHTML, referrerPolicy: "origin" }).addTo(map);
  } else {
    labelTowns(map, sources.towns);
  }
  return map;
}

/** Returns the bounds of the country's main part. Overseas parts would zoom the map out to the whole world. */
function mainlandBounds(outlines, country) {
  const parts = outlines.features.find(({ id }) => id && id === country)?.geometry.coordinates;
  if (!parts) return null;
  const [ring] = parts.reduce((largest, part) => (part[0].length > largest[0].length ? part : largest));
  return L.latLngBounds(L.GeoJSON.coordsToLatLngs(ring));
}

function labelTowns(map, address) {
  map.createPane("towns").style.zIndex = 350;
  const labels = L.layerGroup().addTo(map);
  let latest = 0;

  async function refresh() {
    const request = ++latest;
    const answer = await fetch(`${address}?bbox=${map.getBounds().toBBoxString()}`, { headers: { "X-Background": "yes" } }).then((response) => response.json()).catch(() => null);
    if (!answer || request !== latest) return;
    labels.clearLayers();
    const taken = [];
    for (const { label, position } of answer.results) {
      const at = map.latLngToContainerPoint(position);
      const room = L.bounds(at.subtract([10, 14]), at.add([label.length * 7 + 18, 14]));
      if (taken.some((other) => other.intersects(room))) continue;
      taken.push(room);
      const icon = L.divIcon({ className: "town", html: textElement(label), iconSize: null, iconAnchor: [2, 7] });
      L.marker(position, { icon, pane: "towns", interactive: false, keyboard: false }).addTo(labels);
    }
  }

  map.on("moveend", refresh);
  refresh();
}
