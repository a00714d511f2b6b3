// A plotly chart that is updated in place. st.plotly_chart remounts, and flickers, on every change.

const CURVES_ONLY = {
  mode: "immediate",
  transition: { duration: 0 },
  frame: { duration: 0, redraw: false },
};

const BASE_FONT_PX = 15;

function thickened(trace, scale) {
  const width = trace.line?.width;
  return width ? { ...trace, line: { ...trace.line, width: width * scale } } : trace;
}

function draw(box, Plotly) {
  if (!box.isConnected || !box.clientWidth) return;
  const { figure, sent } = box.wanted;
  const { color, fontFamily } = getComputedStyle(box);
  box.ink = color;
  // Text, lines and margins grow with the page's text, as on a large screen or in a presentation.
  const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / BASE_FONT_PX;
  const font = { color, family: fontFamily, size: scale * (box.clientWidth < 400 ? 11 : 13) };
  const data = scale === 1 ? figure.data : figure.data.map((trace) => thickened(trace, scale));
  const size = { width: box.clientWidth, height: box.clientHeight };
  const layout = { ...figure.layout, font, ...size, dragmode: false };
  if (layout.margin) {
    layout.margin = Object.fromEntries(
      Object.entries(layout.margin).map(([side, pixels]) => [side, pixels * scale]),
    );
  }
  const axes = JSON.stringify(layout);
  if (sent && axes === box.axes) {
    // Moving only the curves takes a fraction of the time of drawing the axes again.
    Plotly.animate(box, { data }, CURVES_ONLY).catch(() => {});
  } else {
    Plotly.react(box, data, layout, { displayModeBar: false, doubleClick: false });
  }
  box.axes = axes;
  box.dataset.draws = Number(box.dataset.draws ?? 0) + 1;
  if (box.report && !box.listening) {
    box.listening = true;
    box.on("plotly_click", ({ points }) => box.report("clicked", [points[0].customdata].flat()));
  }
}

// Frames that come faster than the browser can draw are skipped, never queued.
function drawSoon(box) {
  if (box.waiting || !window.qubosaPlotly) return;
  box.waiting = true;
  window.qubosaPlotly.then((Plotly) =>
    requestAnimationFrame(() => {
      box.waiting = false;
      draw(box, Plotly);
    }),
  );
}

function watch(box) {
  const resizing = new ResizeObserver(() => drawSoon(box));
  resizing.observe(box);
  const timer = setInterval(() => {
    if (box.isConnected) return box.ink !== getComputedStyle(box).color && drawSoon(box);
    clearInterval(timer);
    resizing.disconnect();
    window.Plotly?.purge(box);
  }, 500);
}

function take(box, text) {
  const frame = JSON.parse(text);
  if (frame.sent && frame.sent < box.wanted?.sent) return;
  box.wanted = frame;
  if (frame.mapState) window.qubosaMapState = frame.mapState;
  drawSoon(box);
}

export default function ({ data, parentElement, setTriggerValue }) {
  let box = parentElement.querySelector(".live-chart");
  if (!box) {
    box = Object.assign(document.createElement("div"), { className: "live-chart", role: "img" });
    box.take = (text) => take(box, text);
    parentElement.append(box);
    watch(box);
  }
  box.style.height = `${data.height}px`;
  box.ariaLabel = data.description;
  box.report = data.clickable && setTriggerValue;
  box.take(data.text);
}
