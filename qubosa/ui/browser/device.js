// The secret token by which the server knows this browser again. It is in no link.

const TOKEN = "qubosa_device";
const YEAR_SECONDS = 365 * 24 * 3600;

/** It is kept twice, since some browsers drop a script's cookie after a week. */
export function deviceToken() {
  let token = document.cookie.match(`(?:^|; )${TOKEN}=([\\w-]+)`)?.[1];
  const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-");
  try {
    localStorage[TOKEN] = token ??= localStorage[TOKEN] ?? fresh;
  } catch {
    token ??= fresh; // The browser forbids storage.
  }
  document.cookie = `${TOKEN}=${token}; max-age=${YEAR_SECONDS}; path=/; samesite=lax`;
  return token;
}
