// Buttons that save a chart as PNG or SVG, in dark ink on white whatever the app's theme is.

const SIZE = { width: 900, height: 540 };

/**
 * @param {string} key The chart's key in Streamlit.
 * @param {string} filename
 * @param {string} format
 */
async function save(key, filename, format) {
  const box = /** @type {any} */ (document.querySelector(`.st-key-${key} .live-chart`));
  const Plotly = await /** @type {any} */ (window).qubosaPlotly;
  const { data, layout } = structuredClone(box.figure);
  const ink = { paper_bgcolor: "white", font: { color: "#222", size: 15 } };
  const scale = format === "png" ? 2 : 1;
  await Plotly.downloadImage({ data, layout: { ...layout, ...ink } }, { ...SIZE, format, filename, scale });
}

/** @param {{data: {chart: string, name: string}, parentElement: HTMLElement}} component */
export default function ({ data: { chart, name }, parentElement }) {
  if (parentElement.querySelector(".chart-files")) return;
  const row = Object.assign(document.createElement("div"), { className: "chart-files" });
  for (const format of ["png", "svg"]) {
    const button = document.createElement("button");
    button.textContent = format.toUpperCase();
    button.ariaLabel = `Save the chart as ${button.textContent}`;
    button.onclick = () => save(chart, name, format);
    row.append(button);
  }
  parentElement.append(row);
}
