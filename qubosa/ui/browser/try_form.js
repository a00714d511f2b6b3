// A player's settings and plane. It follows plotting.js, and is mounted once for each of the two.
// A try waits in the browser's storage until the server has answered it, so no tap is lost.

/* global chartIn, plot */

const SEND_AGAIN_MS = 4000;
const AIM = { type: "rect", fillcolor: "rgba(229, 72, 77, 0.55)", line: { width: 0 }, layer: "between" };

/**
 * @typedef {{name: string, title: string, values: any[], labels: string[]}} Field
 * @typedef {{id: string, game: number, choice: number[]}} Try
 */

/** What the two parts share. `kept` holds the aim, and the try that is on its way. @type {any} */
const player = (/** @type {any} */ (window).qubosaPlayer ??= {});

/** @param {{data: any, parentElement: HTMLElement, setTriggerValue: (name: string, value: unknown) => void}} component */
export default function ({ data, parentElement, setTriggerValue }) {
  if (data.figure) {
    player.box = parentElement.querySelector(".live-chart") ?? chartIn(parentElement);
    Object.assign(player.box, { ariaLabel: data.description, report: aimAt });
    player.figure = JSON.parse(data.figure);
    return drawPlane();
  }
  const isNew = player.task?.round !== data.round || !parentElement.contains(player.form ?? null);
  Object.assign(player, { task: data, setTriggerValue });
  if (isNew) {
    player.kept = recall();
    player.refusal = "";
    parentElement.querySelector("form")?.remove();
    player.form = parentElement.appendChild(newForm(data.fields));
  }
  /** @type {Try | undefined} */
  const waiting = player.kept.waiting;
  if (waiting && (data.answer.id === waiting.id || (waiting.game === data.game && wasTried(waiting.choice)))) {
    player.refusal = data.answer.id === waiting.id ? data.answer.refusal : "";
    delete player.kept.waiting;
  }
  if (isNew) send();
  update();
}

function recall() {
  const { round, first } = player.task;
  try {
    const kept = JSON.parse(localStorage[`qubosa_round_${round}`]);
    if (kept.aim.length === first.length) return kept;
  } catch {
    // Nothing was kept, or the browser forbids storage.
  }
  return { aim: [...first] };
}

/** @param {number[]} choice */
function wasTried(choice) {
  return player.task.tried.map(String).includes(String(choice));
}

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 * @returns {any}
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {Field[]} fields */
function newForm(fields) {
  const rows = fields.map(({ name, title, values, labels }, number) => {
    const input =
      typeof values[0] === "number"
        ? element("input", { type: "range", max: values.length - 1 })
        : element("select", {}, ...labels.map((text, place) => new Option(text, String(place))));
    Object.assign(input, { name, ariaLabel: title, oninput: () => move(number, Number(input.value)) });
    return element("label", {}, element("b", {}, title), element("output", {}), input);
  });
  const button = element("button", { className: "own-button" }, element("span", {}, "Try it"));
  const lines = ["cooling", "news", "refusal", "class-news"].map((className) => element("p", { className }));
  lines[1].role = lines[2].role = lines[3].role = "status";
  return element("form", { className: "try-form", onsubmit: submit }, ...rows, lines[0], button, ...lines.slice(1));
}

/**
 * @param {number} field
 * @param {number} place
 */
function move(field, place) {
  if (field < player.kept.aim.length) player.kept.aim[field] = place;
  update();
}

/**
 * @param {string} _
 * @param {number[]} cell
 */
function aimAt(_, cell) {
  cell.forEach((place, field) => move(field, place));
}

/** @param {Event} event */
function submit(event) {
  event.preventDefault();
  const { kept, task } = player;
  player.refusal = wasTried(kept.aim) ? "You have tried this already. Change a setting." : "";
  if (!player.refusal && !kept.waiting) {
    kept.waiting = { id: String(Math.random()), game: task.game, choice: [...kept.aim] };
    send();
  }
  update();
}

function send() {
  clearTimeout(player.timer);
  if (!player.kept.waiting || !player.form.isConnected) return;
  if (!player.form.closest("[inert]")) player.setTriggerValue("tried", player.kept.waiting);
  player.timer = setTimeout(send, SEND_AGAIN_MS);
}

function update() {
  const { form, kept, task } = player;
  try {
    localStorage[`qubosa_round_${task.round}`] = JSON.stringify(kept);
  } catch {
    // Without storage, a try that is on its way does not outlive the page.
  }
  const values = { ...task.fixed };
  task.fields.forEach((/** @type {Field} */ { name, labels, values: options }, /** @type {number} */ number) => {
    const [input, place] = [form.elements[name], kept.aim[number]];
    Object.assign(input, { value: place, ariaValueText: labels[place] });
    input.previousSibling.value = input.type === "range" ? labels[place] : "";
    values[name] = options[place];
  });
  const [[last, best], count] = [task.scores, task.tried.length];
  let news = [`You have ${task.most} ${task.most > 1 ? "tries" : "try"}. Choose settings, or click a square.`];
  if (count) news = [`Try ${count} of ${task.most} scored `, element("b", {}, last), `. Your best is ${best}.`];
  if (kept.waiting) news = ["Your try is on its way. It counts when its score appears."];
  form.querySelector(".news").replaceChildren(...(task.closed && !count ? [] : news));
  form.querySelector(".refusal").textContent = player.refusal;
  form.querySelector(".cooling").textContent = describeCooling(values, task.unit);
  form.querySelector("button").disabled = Boolean(kept.waiting || task.closed || count >= task.most);
  drawPlane();
}

/**
 * @param {{t0: number, alpha?: number, max_steps: number, schedule: string}} settings
 * @param {string} unit
 */
function describeCooling({ t0, alpha, max_steps: steps, schedule }, unit) {
  const amount = (/** @type {number} */ value) => `${value.toLocaleString("en", { maximumSignificantDigits: 2 })} ${unit}`.trim();
  if (schedule === "constant") return `T stays at ${amount(t0)}.`;
  if (!alpha) return "";
  const end = t0 * alpha ** steps;
  return `In ${steps.toLocaleString("en")} steps, T falls from ${amount(t0)} to ${end < t0 / 1e5 ? "almost 0" : amount(end)}.`;
}

function drawPlane() {
  const { box, figure, kept, task } = player;
  if (!figure) return;
  const [y, x = 0] = kept?.aim ?? [];
  const aim = kept && !task.closed ? [{ ...AIM, x0: x - 0.5, x1: x + 0.5, y0: y - 0.5, y1: y + 0.5 }] : [];
  plot(box, { data: figure.data, layout: { ...figure.layout, shapes: [...figure.layout.shapes, ...aim] } });
}
