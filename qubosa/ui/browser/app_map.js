// What a map does inside the app: report clicks, follow the theme, and show the moving state.

const FOLLOW_MS = 30;
const DOUBLE_CLICK_MS = 350;
const PRESENTED_WIDTH = 1.7;
const CLICKS_KEPT = 8;
const MOST_ROUNDED = 150;
const BATCH = 64;
const SEGMENTS_PER_MS = 5;

function joinApp(map, options) {
  if (options.clickable) reportClicks(map);
  window.frameElement.title = "Map";
  const view = map.streetView;
  const drawn = L.layerGroup().addTo(map);
  let [shown, restUntil] = [undefined, 0];
  setInterval(() => {
    followTheme(view);
    if (view.data) followPresenting(view);
    dropLeftovers(map);
    const state = options.live ? window.parent.qubosaMapState : undefined;
    if (state === shown || !view.data || performance.now() < restUntil) return;
    drawState(view, drawn, (shown = state));
    // The noise of a whole hot city is drawn less often, so that it does not hold up the chart.
    restUntil = performance.now() + (state?.segments?.length ?? 0) / SEGMENTS_PER_MS;
  }, FOLLOW_MS);
}

// streamlit-folium's own report waits 250 ms and drops a second click on the same spot.
// Earlier clicks ride along, since two quick ones can reach Python as one change.
function reportClicks(map) {
  let clicks = [];
  const report = ({ lat, lng }) => {
    const id = Math.max(Date.now(), (clicks.at(-1)?.id ?? 0) + 1);
    clicks = [...clicks.slice(1 - CLICKS_KEPT), { id, lat, lng }];
    window.Streamlit.setComponentValue({ clicks });
  };
  // A click clears both ends and their result, so it first waits to see if it is half of a double click.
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
    if (behindAnother || !document.querySelector("path.target")) return report(latlng);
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

function followPresenting(view) {
  const presenting = window.parent.document.querySelector("i.presenting") !== null;
  if (presenting === Boolean(view.presenting)) return;
  view.presenting = presenting;
  view.map.getContainer().classList.toggle("presenting", presenting);
  const { weight } = view.streets.options;
  view.streets.setStyle({ weight: presenting ? weight * PRESENTED_WIDTH : weight / PRESENTED_WIDTH });
}

function drawState(view, drawn, state) {
  const { data, map } = view;
  const dots = (nodes) => nodes.map((node) => [data.nodes[node], data.nodes[node]]);
  const draw = (lines, pane, color, width) => {
    const weight = view.presenting ? width * PRESENTED_WIDTH : width;
    const corners = lines.length > MOST_ROUNDED ? { lineCap: "square", lineJoin: "bevel" } : {};
    // A browser fills many small paths much sooner than one that crosses itself everywhere.
    for (let first = 0; first < lines.length; first += BATCH) {
      const style = { ...pane, ...corners, color, weight, smoothFactor: 0, noClip: true };
      L.polyline(lines.slice(first, first + BATCH), style).addTo(drawn);
    }
  };
  drawn.clearLayers();
  map.getContainer().dataset.moving = state?.segments?.join() ?? "";
  map.getContainer().dataset.priced = state?.prices?.length ?? 0;
  // A state meant for another area may linger for a moment after a switch.
  if (!state || state.nodeCount !== data.nodes.length) return;
  if (state.prices) {
    const levels = state.priceColours.map(() => []);
    [...state.prices].forEach((level, node) => levels[level]?.push(node));
    const size = data.nodes.length > 2000 ? 4 : 8;
    levels.forEach((nodes, level) => draw(dots(nodes), view.below, state.priceColours[level], size));
  }
  if (state.blocks) {
    const rings = state.blocks.map((ring) => [ring]);
    L.polygon(rings, { ...view.below, ...state.blockStyle }).addTo(drawn);
  }
  if (state.segments) {
    const [on, broken] = state.colours;
    draw(state.segments.map((segment) => data.lines[segment] ?? []), view.above, on, 3);
    draw(dots(state.broken), view.above, broken, state.dotSize);
  }
}
