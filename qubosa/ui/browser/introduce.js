// Sends the token to a server that did not get it as a cookie. It follows device.js.

/* global deviceToken */

/** @param {{setTriggerValue: (name: string, value: unknown) => void}} component */
export default function ({ setTriggerValue }) {
  setTriggerValue("token", deviceToken());
}
