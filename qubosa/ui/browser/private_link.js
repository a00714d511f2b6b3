// Copies the teacher's link without ever showing it, since the board is on a projector.

const LABEL = "Copy my private link";

/** @param {{data: {link: string}, parentElement: HTMLElement}} component */
export default function ({ data: { link }, parentElement }) {
  const button = parentElement.querySelector("button") ?? parentElement.appendChild(document.createElement("button"));
  Object.assign(button, { className: "own-button", title: "It opens this board on any device. Send it only to yourself." });
  button.textContent ||= LABEL;
  button.onclick = () => {
    // navigator.clipboard does not exist on a page that is served without HTTPS.
    const field = Object.assign(document.createElement("textarea"), { value: link });
    field.style.cssText = "position: fixed; opacity: 0";
    document.body.append(field);
    field.select();
    button.textContent = document.execCommand("copy") ? "Copied. Keep it secret" : "The browser would not copy it";
    field.remove();
    setTimeout(() => (button.textContent = LABEL), 4000);
  };
}
