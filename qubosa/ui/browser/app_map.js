// What a map does inside the app: report clicks, follow the theme, and show the moving state.

const FOLLOW_MS = 100;
const DOUBLE_CLICK_MS = 350;
const BASE_FONT_PX = 15;
const CLICKS_KEPT = 8;
const MOST_ROUNDED = 150;
const BATCH = 64;
const SEGMENTS_PER_MS = 20;

function joinApp(map, options) {
  if (options.clickable) reportClicks(map);
  window.frameElement.title = "Map";
  const view = map.streetView;
  const drawn = L.layerGroup().addTo(map);
  let [shown, restUntil] = [undefined, 0];
  // The player calls this for each frame.
  window.showScene = () => {
    const scene = options.live ? window.parent.qubosaScene : undefined;
    if (scene === shown || !view.scale || performance.now() < restUntil) return;
    const segments = drawScene(view, drawn, (shown = scene));
    // The noise of a whole hot city is drawn less often, so that it does not hold up the chart.
    restUntil = performance.now() + segments / SEGMENTS_PER_MS;
  };
  setInterval(() => {
    followTheme(view);
    if (view.data) followSize(view);
    dropLeftovers(map);
    window.showScene();
  }, FOLLOW_MS);
}

// streamlit-folium's own report waits 250 ms and drops a second click on the same spot.
// Earlier clicks ride along, since two quick ones can reach Python as one change.
function reportClicks(map) {
  let clicks = [];
  const report = (place) => {
    const { lat, lng } = L.latLng(map.stopAt?.(place)?.[0] ?? place);
    const id = Math.max(Date.now(), (clicks.at(-1)?.id ?? 0) + 1);
    clicks = [...clicks.slice(1 - CLICKS_KEPT), { id, lat, lng }];
    window.Streamlit.setComponentValue({ clicks });
  };
  // A click that would undo a result first waits to see if it is half of a double click.
  let waiting;
  const settle = (counts) => {
    if (!waiting) return;
    clearTimeout(waiting.timer);
    waiting.ring.remove();
    if (counts) report(waiting.ring.getLatLng());
    waiting = undefined;
  };
  map.on("click", ({ latlng, originalEvent }) => {
    const repeated = originalEvent.detail > 1;
    const behindAnother = Boolean(waiting);
    settle(!repeated);
    if (repeated) return;
    if (behindAnother || !document.querySelector("path.target, path.stops")) return report(latlng);
    const ring = L.circleMarker(latlng, { radius: 9, fill: false, interactive: false }).addTo(map);
    waiting = { ring, timer: setTimeout(settle, DOUBLE_CLICK_MS, true) };
  });
  map.on("keypress", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) report(map.getCenter());
  });
  map.getContainer().ariaLabel = "Map. Arrow keys move it, and Enter picks its centre.";
}

// streamlit-folium keeps every overlay it has drawn, and adds the theme's style again each time.
function dropLeftovers(map) {
  window.feature_group = window.feature_group?.filter((group) => map.hasLayer(group));
  for (const style of document.querySelectorAll("head > style + style")) {
    const earlier = style.previousElementSibling;
    if (earlier.textContent === style.textContent) earlier.remove();
  }
}

function followTheme(view) {
  const app = window.parent.document.querySelector(".stApp");
  const dark = app !== null && Number(getComputedStyle(app).color.match(/\d+/)[0]) > 128;
  if (dark === view.dark) return;
  view.dark = dark;
  view.map.getContainer().classList.toggle("dark", dark);
  view.streets.setStyle({ color: dark ? STREET.dark : STREET.light });
}

// Lines grow with the page's text, as on a large screen or in a presentation.
function followSize(view) {
  const scale = parseFloat(getComputedStyle(window.parent.document.documentElement).fontSize) / BASE_FONT_PX;
  if (scale === view.scale) return;
  view.streets.setStyle({ weight: (view.streets.options.weight * scale) / (view.scale ?? 1) });
  view.map.getContainer().style.setProperty("--scale", (view.scale = scale));
}

// The numbers of the bits that are on, in a string that Python packed.
function unpack(text = "") {
  const bytes = atob(text);
  const on = [];
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    if (bytes.charCodeAt(bit >> 3) & (128 >> (bit & 7))) on.push(bit);
  }
  return on;
}

// Returns how many segments it drew.
function drawScene(view, drawn, scene) {
  const { data, map } = view;
  const dots = (nodes) => nodes.map((node) => [data.nodes[node], data.nodes[node]]);
  const draw = (lines, pane, color, width) => {
    const weight = width * view.scale;
    const corners = lines.length > MOST_ROUNDED ? { lineCap: "square", lineJoin: "bevel" } : {};
    // A browser fills many small paths much sooner than one that crosses itself everywhere.
    for (let first = 0; first < lines.length; first += BATCH) {
      const style = { ...pane, ...corners, color, weight, smoothFactor: 0, noClip: true };
      L.polyline(lines.slice(first, first + BATCH), style).addTo(drawn);
    }
  };
  drawn.clearLayers();
  // A scene meant for another area may linger for a moment after a switch.
  if (scene?.nodeCount !== data.nodes.length) scene = {};
  const box = map.getContainer();
  box.classList.toggle("moving", Boolean(scene.moving));
  Object.assign(box.dataset, { step: scene.step ?? "", priced: scene.prices?.length ?? 0 });
  if (scene.prices) {
    const levels = scene.priceColours.map(() => []);
    [...scene.prices].forEach((level, node) => levels[level]?.push(node));
    const size = data.nodes.length > 2000 ? 4 : 8;
    levels.forEach((nodes, level) => draw(dots(nodes), view.below, scene.priceColours[level], size));
  }
  if (scene.blocks) {
    const rings = unpack(scene.blocks).map((block) => [scene.rings[block]]);
    L.polygon(rings, { ...view.below, ...scene.blockStyle }).addTo(drawn);
  }
  const [segments, broken] = [unpack(scene.segments), unpack(scene.broken)];
  const [on, fault] = scene.colours ?? [];
  draw(segments.map((segment) => data.lines[segment] ?? []), view.above, on, 3);
  const order = (scene.order ?? []).map((node) => data.nodes[node]);
  const legs = order.map((stop, place) => [order.at(place - 1), stop]).filter((leg) => leg.every(Boolean));
  draw(legs, view.above, on, 2.5);
  draw(unpack(scene.brokenSegments).map((segment) => data.lines[segment] ?? []), view.above, fault, 5);
  const lit = unpack(scene.nodes);
  draw(dots(lit), view.above, on, lit.length > 1500 ? 4 : 8);
  draw(dots(broken), view.above, fault, order.length ? 20 : broken.length > 30 ? 7 : 13);
  box.dataset.lines = segments.length + legs.length;
  box.dataset.dots = lit.length;
  return segments.length;
}
