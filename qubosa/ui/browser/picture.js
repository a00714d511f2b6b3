// Shows markup of our own, which st.html would strip of its SVG, and reports picks of its parts.

export default function ({ data: { html, picked }, parentElement, setStateValue }) {
  let box = parentElement.querySelector(".picture");
  if (!box) {
    box = Object.assign(document.createElement("div"), { className: "picture", picks: [] });
    parentElement.append(box);
  }
  const focused = box.contains(document.activeElement) && document.activeElement.dataset.pick;
  box.innerHTML = html;
  if (focused) box.querySelector(`[data-pick="${focused}"]`).focus();

  // Quick picks can reach Python as one change, so each is sent until Python has counted it.
  box.picks = box.picks.filter(({ id }) => id > picked);
  const pick = (event) => {
    const part = event.target.closest("[data-pick]");
    if (!part) return;
    event.preventDefault();
    const id = Math.max(picked, box.picks.at(-1)?.id ?? 0) + 1;
    box.picks.push({ id, part: Number(part.dataset.pick) });
    setStateValue("picks", [...box.picks]);
  };
  box.onclick = pick;
  box.onkeydown = (event) => void ([" ", "Enter"].includes(event.key) && pick(event));
}
