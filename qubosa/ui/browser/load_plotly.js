// Starts on plotly.js as the app opens, since the browser takes a second or two over it.

export default function ({ data: { url } }) {
  window.qubosaPlotly ??= new Promise((resolve) => {
    const load = () => {
      const script = Object.assign(document.createElement("script"), { src: url });
      script.onload = () => resolve(window.Plotly);
      script.onerror = () => setTimeout(load, 2000);
      document.head.append(script);
    };
    load();
  });
}
