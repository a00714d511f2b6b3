// A slider that reports while it is dragged, and that the app can move. st.slider does neither.

const REPORT_MS = 120;
// After a touch, answers to earlier reports must not pull the thumb back.
const HELD_MS = 1200;

export default function ({ data: { label, reading, share }, parentElement, setStateValue }) {
  let box = parentElement.querySelector(".dial");
  if (!box) {
    box = Object.assign(document.createElement("label"), { className: "dial" });
    box.innerHTML = '<span></span><input type="range" min="0" max="200">';
    parentElement.append(box);
  }
  const [text, input] = box.children;
  text.textContent = input.ariaValueText = reading;
  input.ariaLabel = label;

  const follow = () => (input.value = share * input.max);
  clearTimeout(box.following);
  const held = (box.touched ?? -Infinity) + HELD_MS - performance.now();
  if (held > 0) box.following = setTimeout(follow, held);
  else follow();

  input.oninput = () => {
    clearTimeout(box.following);
    box.touched = performance.now();
    box.reporting ??= setTimeout(() => {
      box.reporting = undefined;
      // With the time, so that a return to the same place is still a change.
      setStateValue("moved", { share: input.value / input.max, at: Date.now() });
    }, REPORT_MS);
  };
}
