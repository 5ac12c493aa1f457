// The plan that is being set up. It lasts as long as the browser's tab.

import { field, h } from "../dom.js";
import { numberFrom } from "../words.js";

const PUBLISHED_BAR = {
  specimen: { id: "", material: "34CrNiMo6", diameter_mm: 16, theta_deg: 45, notch: { radius_mm: 1.5, depth_mm: 3 } },
  fixture: { l1_mm: 60, l2_mm: 125, l3_mm: 62.5 },
  blocks: [{ amplitude_mpa: 208.9, mean_mpa: 223.8, frequency_hz: 4, cycles: 200000 }],
};

export const draft = {
  plan: JSON.parse(sessionStorage.plan ?? JSON.stringify(PUBLISHED_BAR)),
  onChange() {},

  get(path) {
    return path.split(".").reduce((table, key) => table?.[key], this.plan);
  },

  set(path, value) {
    const keys = path.split(".");
    const table = keys.slice(0, -1).reduce((outer, key) => (outer[key] ??= {}), this.plan);
    if (value === undefined) delete table[keys.at(-1)];
    else table[keys.at(-1)] = value;
    this.replace(this.plan);
  },

  replace(plan) {
    this.plan = plan;
    sessionStorage.plan = JSON.stringify(plan);
    this.onChange();
  },
};

export function textField(label, path, note) {
  const input = h("input", { value: draft.get(path) ?? "", oninput: () => draft.set(path, input.value) });
  return field(label, input, note);
}

/** What is no number goes into the plan as text, so that the check refuses it by its key. */
export function numberField(label, path, { whole = false, placeholder } = {}) {
  const note = h("span");
  const input = h("input", { inputmode: "decimal", placeholder, value: draft.get(path) ?? "" });
  input.addEventListener("input", () => {
    const value = numberFrom(input.value, whole);
    const unread = Number.isNaN(value);
    input.ariaInvalid = String(unread);
    note.textContent = unread ? "Write it as 1400 or 1.4." : "";
    draft.set(path, unread ? input.value : value);
  });
  return field(label, input, note);
}
