// Reads a round's news once a second, and asks for the page only when it is out of date.

const READ_MS = 700;
const ASK_AGAIN_MS = 4000;

/**
 * @typedef {{url: string, seen: Record<string, unknown>, line: string}} Given
 * @param {{data: Given, parentElement: any, setTriggerValue: (name: string, value: unknown) => void}} component
 */
export default function ({ data, parentElement, setTriggerValue }) {
  const fresh = !parentElement.reader;
  const reader = Object.assign((parentElement.reader ??= {}), data, { setTriggerValue, asked: -Infinity });
  if (fresh) keepReading(parentElement, reader);
}

/**
 * @param {HTMLElement} element
 * @param {any} reader
 */
async function keepReading(element, reader) {
  for (let news = reader; element.isConnected; news = await read(reader.url)) {
    const line = document.querySelector(".class-news");
    if (line && news && line.textContent !== news.line) line.textContent = news.line;
    const differs = (/** @type {string} */ name) => JSON.stringify(news?.[name]) !== JSON.stringify(reader.seen[name]);
    const due = performance.now() - reader.asked > ASK_AGAIN_MS && !element.closest("[inert]");
    if (news !== reader && due && Object.keys(reader.seen).some(differs)) {
      reader.asked = performance.now();
      reader.setTriggerValue("changed", true);
    }
    await new Promise((done) => setTimeout(done, READ_MS));
  }
}

/** @param {string} url */
async function read(url) {
  try {
    return await (await fetch(url, { cache: "no-store", signal: AbortSignal.timeout(ASK_AGAIN_MS) })).json();
  } catch {
    return undefined; // The round is gone, or the server is. The page will say which.
  }
}
