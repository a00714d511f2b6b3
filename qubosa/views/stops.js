// What a tour adds to a map: a tooltip at each stop, and arrows that show its direction.

/* global L */
/* exported showStops, showArrows */

const STOP_REACH_PX = { mouse: 8, touch: 14 };
const ARROW_PX = 7;

/** @typedef {[number, number]} Place */

/** @param {any} map */
function tourView(map) {
  if (map.tourView) return map.tourView;
  const view = (map.tourView = { stops: [], arrows: [], colour: "", drawn: L.layerGroup().addTo(map) });
  const tip = L.tooltip({ direction: "top", offset: [0, -8], className: "stop-tip" });
  // The stop whose dot is under a place, or under a finger there.
  map.stopAt = (/** @type {any} */ place) => {
    const point = map.latLngToLayerPoint(place);
    let nearest = matchMedia("(pointer: coarse)").matches ? STOP_REACH_PX.touch : STOP_REACH_PX.mouse;
    let found;
    for (const stop of /** @type {[Place, string][]} */ (view.stops)) {
      const distance = point.distanceTo(map.latLngToLayerPoint(stop[0]));
      if (distance < nearest) [nearest, found] = [distance, stop];
    }
    return found;
  };
  map.on("mouseout movestart", () => tip.remove());
  map.on("mousemove", (/** @type {any} */ { latlng }) => {
    const stop = map.stopAt(latlng);
    if (!stop) return void tip.remove();
    const text = Object.assign(document.createElement("span"), { textContent: stop[1] });
    tip.setLatLng(stop[0]).setContent(text).addTo(map);
  });
  map.on("zoomend", () => drawDirection(map));
  return view;
}

/**
 * @param {any} map
 * @param {[Place, string][]} stops
 */
function showStops(map, stops) {
  tourView(map).stops = stops;
}

/**
 * @param {any} map
 * @param {{arrows: [Place, Place][], colour: string}} given
 */
function showArrows(map, given) {
  Object.assign(tourView(map), given);
  drawDirection(map);
}

/** @param {any} map */
function drawDirection(map) {
  const { arrows, colour, drawn } = map.tourView;
  drawn.clearLayers();
  const heads = [];
  for (const ends of arrows) {
    const [from, to] = ends.map((/** @type {Place} */ place) => map.project(place));
    if (from.equals(to)) continue;
    const along = to.subtract(from).multiplyBy(ARROW_PX / from.distanceTo(to));
    const [middle, across] = [from.add(to).divideBy(2), L.point(-along.y, along.x)];
    const back = middle.subtract(along);
    const corners = [back.add(across), middle.add(along), back.subtract(across)];
    heads.push([corners.map((corner) => map.unproject(corner))]);
  }
  const style = { className: "arrows", color: "white", weight: 1, pane: "ends", fillColor: colour, fillOpacity: 1 };
  if (heads.length) L.polygon(heads, { ...style, interactive: false }).addTo(drawn);
}
