// Draws a network on a Leaflet map, so that the map is whole without tiles.

const STREET = { light: "#8b95a1", dark: "#6f7b8a" };
const ARROW_SPACING = 26;

function addStreets(map, options) {
  const view = { map, options, data: null, arrows: L.layerGroup().addTo(map) };
  const canvasIn = (name, zIndex) => {
    const pane = map.createPane(name);
    Object.assign(pane.style, { zIndex, pointerEvents: "none" });
    return { renderer: L.canvas({ pane: name, padding: 0.3 }), interactive: false };
  };
  view.below = canvasIn("streets", 350);
  view.above = canvasIn("state", 450);
  view.streets = L.polyline([], { ...view.below, color: STREET.light, weight: 1.6 }).addTo(map);
  map.createPane("ends").style.zIndex = 620;
  map.streetView = view;
  fitWhenShown(map, options.bounds, options.padding);

  const loading = options.url ? fetch(options.url).then((reply) => reply.json()) : options.streets;
  Promise.resolve(loading).then((data) => {
    view.data = data;
    view.streets.setLatLngs(data.lines).setStyle({ weight: data.lines.length > 3000 ? 1 : 1.8 });
    addLabels(view);
    addNameOnHover(view);
    map.on("moveend", () => drawArrows(view));
    drawArrows(view);
    map.getContainer().dataset.streets = data.lines.length;
  });
}

// A map that starts hidden, or before its style sheet has come, has no size to fit to yet.
function fitWhenShown(map, bounds, padding) {
  const box = map.getContainer();
  let touched = false;
  for (const event of ["pointerdown", "wheel", "keydown"]) {
    box.addEventListener(event, () => (touched = true), { capture: true, passive: true });
  }
  new ResizeObserver(() => {
    if (!box.clientWidth || !box.clientHeight) return;
    map.invalidateSize({ animate: false });
    if (!touched) map.fitBounds(bounds, { padding: [padding, padding], animate: false });
  }).observe(box);
}

function addScaleAndCredit(map, html) {
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix(false).addAttribution(html);
}

function showOneWay(map, shown) {
  map.streetView.options.oneWay = shown;
  drawArrows(map.streetView);
}

function drawArrows(view) {
  const { map, data } = view;
  view.arrows.clearLayers();
  const chevrons = [];
  const taken = new Set();
  for (const segment of data && view.options.oneWay ? data.oneWay : []) {
    const line = data.lines[segment];
    const middle = Math.floor(line.length / 2);
    const [from, to] = [line[middle - 1], line[middle]].map((p) => map.latLngToContainerPoint(p));
    const centre = from.add(to).divideBy(2);
    const cell = centre.divideBy(ARROW_SPACING).floor().toString();
    const length = from.distanceTo(to);
    if (!length || taken.has(cell) || !L.bounds([0, 0], map.getSize()).contains(centre)) continue;
    taken.add(cell);
    const along = to.subtract(from).multiplyBy(3.5 / length);
    const across = L.point(-along.y, along.x);
    const back = centre.subtract(along);
    const corners = [back.add(across), centre.add(along), back.subtract(across)];
    chevrons.push(corners.map((corner) => map.containerPointToLatLng(corner)));
  }
  L.polyline(chevrons, { ...view.below, color: "#5b8fb9", weight: 1.6 }).addTo(view.arrows);
  map.getContainer().dataset.arrows = chevrons.length;
}

function textElement(text, className) {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function addLabels({ map, data, below }) {
  if (data.nodes.length <= 300) {
    const dots = data.nodes.slice(0, data.nodes.length - data.frame).map((node) => [node, node]);
    L.polyline(dots, { ...below, color: STREET.light, weight: 7, smoothFactor: 0 }).addTo(map);
  }
  for (const [place, text, kind] of data.labels) {
    const icon = L.divIcon({ html: textElement(text, kind), className: "label", iconSize: [0, 0] });
    L.marker(place, { icon, interactive: false, keyboard: false }).addTo(map);
  }
}

function addNameOnHover({ map, data }) {
  const tip = L.tooltip({ direction: "top", offset: [0, -6] });
  let pending;
  map.on("mouseout movestart click", () => (clearTimeout(pending), tip.remove()));
  map.on("mousemove", (event) => {
    clearTimeout(pending);
    tip.remove();
    pending = setTimeout(() => {
      const name = !map.stopAt?.(event.latlng) && nameNear(map, data, event.layerPoint);
      if (name) tip.setLatLng(event.latlng).setContent(textElement(name, "name")).addTo(map);
    }, 250);
  });
}

function nameNear(map, data, point) {
  let [nearest, name] = [8, ""];
  data.lines.forEach((line, segment) => {
    if (!data.names[segment]) return;
    const points = line.map((place) => map.latLngToLayerPoint(place));
    for (let index = 1; index < points.length; index++) {
      const distance = L.LineUtil.pointToSegmentDistance(point, points[index - 1], points[index]);
      if (distance < nearest) [nearest, name] = [distance, data.names[segment]];
    }
  });
  return name;
}
