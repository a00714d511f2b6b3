// A plotly chart that is updated in place. st.plotly_chart remounts, and flickers, on every change.

function loadPlotly(url) {
  window.qubosaPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = (error) => ((window.qubosaPlotly = undefined), reject(error));
    document.head.append(script);
  });
  return window.qubosaPlotly;
}

function draw(box, Plotly) {
  if (!box.isConnected || !box.clientWidth) return;
  const { figure, height } = box.wanted;
  const { color, fontFamily } = getComputedStyle(box);
  box.ink = color;
  const font = { color, family: fontFamily, size: box.clientWidth < 400 ? 11 : 13 };
  const layout = { ...figure.layout, font, height, width: box.clientWidth, dragmode: false };
  const options = { displayModeBar: false, doubleClick: false };
  Plotly.react(box, figure.data, layout, options);
  box.dataset.draws = Number(box.dataset.draws ?? 0) + 1;
  if (box.wanted.clickable && !box.listening) {
    box.listening = true;
    box.on("plotly_click", ({ points }) => box.report("clicked", [points[0].customdata].flat()));
  }
}

// Frames that come faster than the browser can draw are skipped, never queued.
function drawSoon(box) {
  if (box.waiting) return;
  box.waiting = true;
  loadPlotly(box.wanted.plotlyUrl).then((Plotly) =>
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

export default function ({ data: { text }, parentElement, setTriggerValue }) {
  const data = JSON.parse(text);
  let box = parentElement.querySelector(".live-chart");
  if (!box) {
    box = Object.assign(document.createElement("div"), { className: "live-chart", role: "img" });
    parentElement.append(box);
    watch(box);
  }
  box.style.height = `${data.height}px`;
  box.ariaLabel = data.description;
  box.wanted = data;
  box.report = setTriggerValue;
  if (data.mapState) window.qubosaMapState = data.mapState;
  drawSoon(box);
}
