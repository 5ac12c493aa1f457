// The first step: the specimen and its load, with what follows from them as one types.

import { alarm, button, card, field, fill, h, hint, latest, readout, row, say, table, tick, update } from "../dom.js";
import { waveform } from "../plots.js";
import { get, post } from "../rest.js";
import { count, duration, fixed, METHODS, sentence } from "../words.js";
import { draft, numberField, textField } from "./draft.js";

const fields = (...children) => h("div", { class: "fields" }, children);

/** The check of the draft, even before its specimen has a name or its camera a scale. */
export function checkDraft(solve) {
  const plan = structuredClone(draft.plan);
  plan.specimen.id ||= "unnamed";
  plan.camera = { mm_per_px: 0.01, ...plan.camera };
  return post(`/plans/check?draft=true&solve=${solve}`, { plan });
}

function blockForm(at, redraw) {
  const block = draft.plan.blocks[at];
  const unit = "amplitude_n" in block || "mean_n" in block ? "n" : "mpa";
  const units = h("select", {}, [["mpa", "Stress"], ["n", "Force"]].map(([value, name]) => h("option", { value, selected: value === unit }, name)));
  // The numbers are cleared, not carried over: a slip of units breaks the specimen.
  units.addEventListener("change", () => {
    draft.set(`blocks.${at}`, { [`amplitude_${units.value}`]: null, frequency_hz: block.frequency_hz, cycles: block.cycles });
    redraw();
  });
  const name = unit === "n" ? "N" : "MPa";
  const remove = button("Remove block", () => (draft.set("blocks", draft.plan.blocks.toSpliced(at, 1)), redraw()), { class: "quiet" });
  return h("fieldset", {}, h("legend", {}, `Block ${at + 1}`), fields(
    field("Given as", units),
    numberField(`Amplitude, ${name}`, `blocks.${at}.amplitude_${unit}`), numberField(`Mean, ${name}`, `blocks.${at}.mean_${unit}`),
    numberField("Frequency, Hz", `blocks.${at}.frequency_hz`), numberField("Cycles", `blocks.${at}.cycles`, { whole: true }),
  ), draft.plan.blocks.length > 1 && !draft.plan.repeats?.length && remove);
}

function form(redraw) {
  const marks = h("input", { type: "checkbox", checked: draft.get("beachmarks.enabled") === true });
  marks.addEventListener("change", () => draft.set("beachmarks.enabled", marks.checked));
  const firstMark = numberField("First mark, mm", "beachmarks.from_mm", { placeholder: "0.5" });
  firstMark.addEventListener("input", () => draft.set("beachmarks.enabled", marks.checked));
  const add = button("Add block", () => (draft.set("blocks", [...draft.plan.blocks, { ...draft.plan.blocks.at(-1) }]), redraw()));
  return [
    card("Specimen", fields(
      textField("Specimen name", "specimen.id"), textField("Material", "specimen.material"),
      numberField("Diameter, mm", "specimen.diameter_mm"), numberField("Notch angle θ, °", "specimen.theta_deg"),
      numberField("Notch radius, mm", "specimen.notch.radius_mm"), numberField("Notch depth, mm", "specimen.notch.depth_mm"),
      numberField("Own k_surface", "specimen.k_surface", { placeholder: "modelled" }), numberField("Own k_line", "specimen.k_line", { placeholder: "modelled" }),
    )),
    card("Lever and load", fields([1, 2, 3].map((arm) => numberField(`Arm L${arm}, mm`, `fixture.l${arm}_mm`))),
      draft.plan.blocks.map((_, at) => blockForm(at, redraw)),
      (draft.plan.repeats ?? []).map((group) => hint(`Blocks ${group.from_block} to ${group.to_block} run ${count(group.times)} times.`)), row(add)),
    card("Pictures, marks and the end", fields(
      numberField("Cycles per picture", "inspection.interval_cycles", { whole: true, placeholder: "2000" }),
      numberField("Stop at crack, mm", "stop.length_mm"), firstMark,
    ), tick(marks, "Apply beach marks. Overloads change the growth, so mark a specimen of its own.")),
  ];
}

export const expectedCrack = ({ predicted_crack: crack }) => crack && h("p", {}, `The crack is predicted ${crack.where}, at ${fixed(crack.angle_deg)}°.`);

function prediction(checked, solve) {
  if (!checked.predictions) return [hint(`${sentence(checked.predictions_reason)}.`), row(button("Solve the notch model", solve))];
  const rows = Object.entries(checked.predictions).map(([method, lives]) => [METHODS[method] ?? method, count(lives.cm), count(lives.swt)]);
  return [table(["Method", "Coffin-Manson", "SWT"], rows, [1, 2]), expectedCrack(checked), hint(checked.prediction_notes.join(" "))];
}

export function forces(checked) {
  const highest = checked.blocks.reduce((most, block) => (block.peak_n > most.peak_n ? block : most));
  const overload = Math.max(0, ...checked.beachmarks.map((mark) => mark.peak_n));
  return [
    readout("Peak, N", fixed(highest.peak_n, 1), checked.blocks.length > 1 ? "in the highest block" : `R = ${fixed(highest.load_ratio, 3)}`),
    readout("Valley, N", fixed(highest.valley_n, 1), `${fixed(highest.mean_n, 1)} ± ${fixed(highest.amplitude_n, 1)}`),
    overload > 0 && readout("Overload, N", fixed(overload, 1), `${checked.beachmarks.length} marks at most`),
    readout("At most", duration(checked.duration_s), "on the rig"),
  ];
}

export async function specimenStep(view, signal) {
  const [left, verdict, numbers, lives] = [h("div"), h("div", { role: "status" }), h("div", { class: "readouts" }), h("div")];
  const wave = waveform(signal);
  const follows = h("div", {}, numbers, card("Waveform", wave.element), card("Predicted initiation life, cycles", lives));

  async function check(solve) {
    const asked = JSON.stringify(draft.plan);
    const checked = await checkDraft(solve).catch((error) => ({ refusal: error.message }));
    if (signal.aborted || asked !== JSON.stringify(draft.plan)) return;
    follows.hidden = !!checked.refusal;
    update(verdict, checked.refusal ? alarm("refused", checked.refusal.replace(/^plan: /, "")) : checked.warnings.map((words) => alarm("warning", words)));
    if (checked.refusal) return;
    update(numbers, forces(checked));
    fill(lives, prediction(checked, () => check(true)));
    wave.show(checked);
  }

  const redraw = () => fill(left, form(redraw));
  const stored = h("select", {}, h("option", { value: "" }, "Choose…"));
  stored.addEventListener("change", async () => {
    try {
      if (stored.value) draft.replace((await get(`/plans/${encodeURIComponent(stored.value)}`)).plan);
      redraw();
    } catch (error) {
      say(error.message, "refused");
    }
  });
  fill(view, h("div", { class: "pair" }, h("div", {}, row(field("Start from a stored plan", stored)), left), h("div", { class: "beside" }, verdict, follows)));
  redraw();
  draft.onChange = latest(() => check(false));
  draft.onChange();
  stored.append(...(await get("/plans")).plans.map((plan) => h("option", { value: plan.name }, plan.name)));
}
