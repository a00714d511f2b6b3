// Tells the server which tab this is. The token outlives a refresh, and is in no link.

function tabToken() {
  const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-");
  try {
    return (sessionStorage.qubosaMemory ??= fresh);
  } catch {
    return fresh; // The browser forbids storage, so a refresh makes this a new tab.
  }
}

export default function ({ setTriggerValue }) {
  setTriggerValue("token", tabToken());
}
