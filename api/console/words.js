// Numbers and states in the lab's words, and typed numbers read without a guess.

export const fixed = (value, digits = 0) =>
  value == null ? "–" : value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const count = (value) => (value >= 1e12 ? value.toExponential(2) : fixed(value));

export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : `${fixed(minutes / 1440, 1)} days`;
}

export const moment = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

export const sentence = (text) => text.charAt(0).toUpperCase() + (text.includes(" ") ? text : text.replaceAll("_", " ")).slice(1);

export const METHODS = { tcd: "TCD", esed: "ESED", neuber: "Neuber", tcd_esed: "TCD with ESED", tcd_neuber: "TCD with Neuber" };

/**
 * A number, undefined for nothing, or NaN. A comma is a decimal mark, unless it could also group
 * thousands, as in 1,400. In a `whole` number, either mark groups.
 */
export function numberFrom(text, whole = false) {
  const typed = text.replace(/\s/g, "").replace("−", "-");
  if (!typed) return undefined;
  if (whole && /^[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/.test(typed)) return Number(typed.replace(/[.,]/g, ""));
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(typed)) return NaN;
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?$/i.test(typed) ? Number(typed.replace(",", ".")) : NaN;
}

export function positiveFrom(input, name) {
  const value = numberFrom(input.value);
  if (!(value > 0)) throw new Error(`${name} must be a number above 0, such as 2.5.`);
  return value;
}
