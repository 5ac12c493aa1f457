// Elements are built here and never from markup, so a user's text stays text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const h = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Leaves an element alone if it would not change, so that focus and selections survive. */
export function update(element, ...children) {
  const next = fill(element.cloneNode(false), children);
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

export const card = (title, ...children) => h("section", { class: "card" }, title && h("h2", {}, title), children);

export const row = (...children) => h("div", { class: "row" }, children);

export const hint = (...children) => h("p", { class: "hint" }, children);

export const field = (label, input, note) => h("label", { class: "field" }, h("span", {}, label), input, note && h("small", {}, note));

export const tick = (input, ...words) => h("label", { class: "tick" }, input, h("span", {}, words));

export const readout = (label, value, note) =>
  h("div", { class: "readout" }, h("span", {}, label), h("strong", {}, value), h("small", {}, note ?? ""));

const LEVELS = { note: "Note", warning: "Warning", fault: "Alarm", refused: "Refused" };

export const alarm = (level, message) => h("p", { class: `alarm ${level}` }, h("b", {}, `${LEVELS[level]}: `), message);

/** The columns listed in `numbers` are set to the right. */
export function table(headers, rows, numbers = []) {
  const cell = (tag) => (value, at) => h(tag, { class: numbers.includes(at) && "number", scope: tag === "th" && "col" }, value);
  const body = rows.map((cells) => h("tr", {}, cells.map(cell("td"))));
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, h("tr", {}, headers.map(cell("th")))), h("tbody", {}, body)));
}

let messageTimer;

export function say(text, level = "note") {
  const line = document.getElementById("message");
  line.className = `alarm ${level}`;
  fill(line, h("span", {}, text), h("button", { class: "quiet", type: "button", onclick: () => (line.hidden = true) }, "Close"));
  line.hidden = false;
  clearTimeout(messageTimer);
  if (level === "note") messageTimer = setTimeout(() => (line.hidden = true), 5000);
}

/** A refusal is about the last thing tried. An alarm stays until it is closed. */
export function forgetRefusal() {
  const line = document.getElementById("message");
  line.hidden ||= line.classList.contains("refused");
}

/** It takes no second click while its work is under way, and a failure is shown. */
export function button(label, work, attributes = {}) {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", async () => {
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    forgetRefusal();
    try {
      await work();
    } catch (error) {
      say(error.message, "refused");
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

/** Not modal, for a modal dialog would cover the Stop button. Resolves to whether it was agreed. */
export function ask(title, body, yes) {
  document.querySelector("dialog")?.close();
  return new Promise((resolve) => {
    const before = document.activeElement;
    const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const form = h("form", { method: "dialog" }, h("h2", {}, title), body, row(h("button", { class: "primary", value: "yes" }, yes), cancel));
    const dialog = h("dialog", { "aria-label": title, onkeydown: (event) => event.key === "Escape" && dialog.close() }, form);
    dialog.addEventListener("close", () => {
      resolve(dialog.returnValue === "yes");
      dialog.remove();
      before?.focus();
    });
    document.body.append(dialog);
    dialog.show();
    (form.querySelector("input") ?? cancel).focus();
  });
}

/** Runs `work` one at a time, and once more afterwards if it was called meanwhile. */
export function latest(work) {
  let busy = false;
  let again = false;
  return async function run() {
    again = busy;
    if (busy) return;
    busy = true;
    try {
      await work();
    } finally {
      busy = false;
      if (again) run();
    }
  };
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
