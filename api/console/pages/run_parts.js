// What the pages of one run share.

import { button, h, readout, row } from "../dom.js";
import { download, runPath } from "../rest.js";
import { count, sentence } from "../words.js";

const TABS = { "": "Test", "/review": "Review", "/fracture": "Fracture surface" };
const LIVES = { n_0_5: "N0.5", n_initiation: "Ni", n_failure: "Nr" };

export function heading(status, current) {
  document.title = `${status.id} – Beachmark`;
  const tabs = Object.entries(TABS).map(([part, name]) => h("a", { href: `#${runPath(status.id)}${part}`, "aria-current": part === current && "page" }, name));
  const specimen = status.specimen !== status.id && h("small", {}, `specimen ${status.specimen}`);
  const title = h("h1", {}, status.id, specimen, status.simulated && h("span", { class: "tag" }, "Simulated"));
  return h("div", { class: "heading" }, title, h("nav", { class: "tabs", "aria-label": "This run" }, tabs));
}

/** With `before`, a life that differs says what it was. */
export function lives(results, before = results) {
  return Object.entries(LIVES).map(([key, name]) => {
    const note = results[key] == null ? sentence(results[`${key}_reason`]) : `cycles, ${results.lives[key].basis.replaceAll("_", " ")}`;
    return readout(name, count(results[key]), before[key] === results[key] ? note : `was ${count(before[key])}`);
  });
}

export function reportButtons(id, short = false) {
  const report = (format) =>
    button(short ? format.toUpperCase() : `Report, ${format.toUpperCase()}`, () => download(`${runPath(id)}/report?format=${format}`, `${id}.${format}`));
  const all = button(short ? "ZIP" : "Tables and figures, ZIP", () => download(`${runPath(id)}/export`, `${id}.zip`));
  return row(["html", "pdf", "xlsx"].map(report), all);
}
