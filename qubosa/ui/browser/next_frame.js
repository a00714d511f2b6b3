// Hands a frame to a chart that is already on the page. A key can be used only once a run.

export default function ({ data: { key, text } }) {
  const box = document.querySelector(`.st-key-${key} .live-chart`);
  if (box?.wanted.sent) box.take(text);
}
