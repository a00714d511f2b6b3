// Mends a page after a lost connection, before anyone taps on it. It follows device.js.
// Streamlit comes back in silence, also when the server has forgotten the tab or was restarted.

/* global deviceToken */

const CHECK_MS = 300;
const ASK_AGAIN_MS = 3000;

/** @param {{data: {session: string}, setTriggerValue: (name: string, value: unknown) => void}} component */
export default function ({ data: { session }, setTriggerValue }) {
  const page = /** @type {any} */ (window);
  const tab = (page.qubosaTab ??= watch(session));
  Object.assign(tab, { setTriggerValue, lost: false });
  // Every file and button of this page belongs to the old session. The link has the rest.
  if (session !== tab.session) location.reload();
}

/** @param {string} session */
function watch(session) {
  deviceToken();
  // See refresh.py.
  addEventListener("pagehide", () => (document.cookie = `qubosa_left=${session}; path=/; samesite=lax`));
  /** @type {any} */
  const tab = { session, asked: -Infinity };
  const check = () => {
    const state = document.querySelector(".stApp")?.getAttribute("data-test-connection-state");
    if (state !== "CONNECTED") tab.lost = true;
    else if (tab.lost && performance.now() - tab.asked > ASK_AGAIN_MS) {
      tab.asked = performance.now();
      tab.setTriggerValue("back", true);
    }
  };
  setInterval(check, CHECK_MS);
  new MutationObserver(check).observe(document.body, { subtree: true, attributeFilter: ["data-test-connection-state"] });
  return tab;
}
