// A plotly chart that is updated in place. st.plotly_chart remounts, and flickers, on every change.

const BASE_FONT_PX = 15;
const PANEL_PX = 110;
const SVG = "http://www.w3.org/2000/svg";

function chartIn(parent) {
  const box = Object.assign(document.createElement("div"), { className: "live-chart", role: "img" });
  parent.append(box);
  const resizing = new ResizeObserver(() => drawSoon(box));
  resizing.observe(box);
  const timer = setInterval(() => {
    if (box.isConnected) return box.ink !== getComputedStyle(box).color && drawSoon(box);
    clearInterval(timer);
    resizing.disconnect();
    window.Plotly?.purge(box);
  }, 500);
  return box;
}

function plot(box, figure) {
  box.figure = figure;
  drawSoon(box);
}

// Figures that come faster than the browser can draw are skipped, never queued.
function drawSoon(box) {
  if (box.waiting || !box.figure || !window.qubosaPlotly) return;
  box.waiting = true;
  window.qubosaPlotly.then((Plotly) =>
    requestAnimationFrame(() => {
      box.waiting = false;
      draw(box, Plotly);
    }),
  );
}

function thickened(trace, scale) {
  const grown = { ...trace };
  for (const [part, size] of [["line", "width"], ["marker", "size"]]) {
    const value = trace[part]?.[size];
    if (value) grown[part] = { ...trace[part], [size]: value.map?.((one) => one * scale) ?? value * scale };
  }
  return grown;
}

function draw(box, Plotly) {
  if (!box.isConnected || !box.clientWidth) return;
  const { figure } = box;
  const { color, fontFamily } = getComputedStyle(box);
  box.ink = color;
  // Text, lines and margins grow with the page's text, as on a large screen or in a presentation.
  const pageScale = parseFloat(getComputedStyle(document.documentElement).fontSize) / BASE_FONT_PX;
  // They grow less where panels lie over each other, or their headings would collide.
  const panels = Object.keys(figure.layout).filter((name) => name.startsWith("yaxis") && figure.layout[name].domain).length;
  const scale = panels > 1 ? Math.min(pageScale, Math.max(0.75, box.clientHeight / (PANEL_PX * panels))) : pageScale;
  const font = { color, family: fontFamily, size: scale * (box.clientWidth < 400 ? 11 : 14) };
  const data = figure.data.map((trace) => thickened(trace, scale));
  const size = { width: box.clientWidth, height: box.clientHeight };
  const layout = { ...figure.layout, font, ...size, dragmode: false };
  if (layout.margin) {
    layout.margin = Object.fromEntries(
      Object.entries(layout.margin).map(([side, pixels]) => [side, pixels * scale]),
    );
  }
  if (box.size !== (box.size = `${size.width} ${size.height}`)) {
    // Or else the legend keeps the margin that it had.
    Plotly.purge(box);
    box.listening = false;
  }
  Plotly.react(box, data, layout, { displayModeBar: false, doubleClick: false });
  uncover(box);
  box.dataset.draws = Number(box.dataset.draws ?? 0) + 1;
  if (box.report && !box.listening) {
    box.listening = true;
    box.on("plotly_click", ({ points }) => box.report("clicked", [points[0].customdata].flat()));
  }
}

// Shows the run's own curves only as far as `box.upTo`, which is far quicker than drawing them.
function uncover(box) {
  const across = box._fullLayout?.xaxis;
  if (!across || box.upTo === undefined) return;
  if (!box.curtain?.isConnected) {
    const clip = Object.assign(document.createElementNS(SVG, "clipPath"), { id: "uncovered" });
    box.curtain = clip.appendChild(document.createElementNS(SVG, "rect"));
    box.curtain.setAttribute("height", 9999);
    box.querySelector("svg").append(clip);
  }
  const pixels = box.upTo === Infinity ? 9999 : across.c2p(box.upTo);
  box.curtain.setAttribute("width", Math.max(0, pixels || 0));
}
