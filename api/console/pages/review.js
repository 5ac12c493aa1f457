// Going through the frames, and correcting a reading with a reason.

import { button, card, field, fill, h, hint, latest, row, say, table, update } from "../dom.js";
import { crackCurve } from "../plots.js";
import { API, get, post, runPath } from "../rest.js";
import { line, Stage } from "../stage.js";
import { mayOperate } from "../station.js";
import { count, fixed, moment, numberFrom, sentence } from "../words.js";
import { heading, lives } from "./run_parts.js";

const millimetres = (length) => (length == null ? "no length" : `${fixed(length, 3)} mm`);

function described(point) {
  const spread = point.uncertainty_mm ? ` ± ${fixed(point.uncertainty_mm, 3)}` : "";
  const { correction } = point;
  return [
    h("b", {}, `${count(point.cycles)} cycles: ${point.length_mm == null ? "no length" : `${fixed(point.length_mm, 3)}${spread} mm`}. `),
    `${sentence(point.status)}${point.reason ? `: ${point.reason}` : ""}. `,
    correction && `By ${correction.by}; the automatic value is ${millimetres(correction.automatic_length_mm)}.`,
  ];
}

export async function review(view, signal, id) {
  const path = runPath(id);
  const [status, first] = await Promise.all([get(path), get(`${path}/results`)]);
  if (!first.curve.length) return fill(view, heading(status, "/review"), card(null, hint("This run has no crack readings.")));
  let results = first;
  let frame, tips, shownAt;
  let moved = false;
  const stage = new Stage("The frame. Click twice to place the tips of a crack that was missed.", signal);
  const curve = crackCurve(signal, 300);
  const slider = h("input", { type: "range", min: 0, max: results.curve.length - 1, value: results.curve.length - 1 });
  const [why, typed] = [h("input", { maxlength: 2000 }), h("input", { inputmode: "decimal", class: "short" })];
  const [about, draft, measured, log] = [h("p", { "aria-live": "polite" }), hint(), h("div", { class: "readouts" }), h("div")];
  const pictured = h("div", {}, stage.element);

  function drawTips() {
    stage.draw(frame.automatic_paths_px.map((points) => line(points, "automatic")), tips.length === 2 && moved && line(tips, "placed"));
    const length = tips.length === 2 && Math.hypot(tips[0][0] - tips[1][0], tips[0][1] - tips[1][1]) * frame.mm_per_px;
    update(draft, moved && length ? `Not saved yet: about ${millimetres(length)} between the tips.` : tips.length === 2 ? "Drag a tip to correct it." : "Click both tips to place a crack that was missed.");
  }

  function setTips(points) {
    tips = points;
    const move = (at) => (point) => {
      [tips[at], moved] = [point, true];
      drawTips();
    };
    stage.setHandles(tips.map((_, at) => ({ name: `Tip ${at + 1}`, at: () => tips[at], move: move(at) })));
    drawTips();
  }

  stage.focus = () => tips?.length === 2 ? tips[0].map((value, axis) => (value + tips[1][axis]) / 2) : null;
  stage.onPoint = (point) => {
    if (tips.length === 2) return;
    moved = true;
    setTips([...tips, point]);
  };

  const showFrame = latest(async () => {
    const at = slider.valueAsNumber;
    const point = results.curve[at];
    slider.ariaValueText = `${count(point.cycles)} cycles`;
    curve.show(results, { cycles: point.cycles, name: "this frame" });
    [moved, typed.value] = [false, ""];
    frame = point.frame && (await get(`${path}/frames/${at}`).catch((error) => say(error.message, "refused")));
    pictured.hidden = !frame;
    if (frame) {
      stage.show(`${API}${path}/frames/${at}/picture?overlay=false&format=png`, frame.width_px, frame.height_px);
      setTips(frame.paths_px.length ? [frame.paths_px[0][0], frame.paths_px[0].at(-1)] : []);
    }
    // A correction goes to the frame that is seen, even if the slider has moved on.
    shownAt = at;
    update(about, described(point));
    restore.disabled = !point.correction || !mayOperate();
  });

  function go(at) {
    slider.value = at;
    return showFrame();
  }

  function showResults(before) {
    update(measured, lives(results, before));
    const corrected = [...results.curve.entries()].filter(([, point]) => point.correction);
    const rows = corrected.map(([at, { cycles, length_mm: length, correction: c }]) => [
      button(count(cycles), () => go(at), { class: "quiet" }), millimetres(c.automatic_length_mm), length == null ? "rejected" : millimetres(length), c.why, c.by, moment(c.time_utc),
    ]);
    fill(log, rows.length > 0 && card("Corrections", table(["Cycles", "Automatic", "Now", "Reason", "Who", "When"], rows, [0, 1, 2])));
  }

  async function correct(action, change = {}) {
    if (!why.value.trim()) {
      why.focus();
      throw new Error("Give the reason first. It goes into the record.");
    }
    await post(`${path}/corrections`, { reading: shownAt, action, why: why.value, ...change });
    const before = results;
    [results, why.value] = [await get(`${path}/results`), ""];
    slider.max = results.curve.length - 1;
    showResults(before);
    await showFrame();
  }

  function change() {
    const length = numberFrom(typed.value);
    if (length >= 0) return { length_mm: length };
    if (length === undefined && moved && tips.length === 2) return { tips_px: tips };
    throw new Error("Drag a tip, or type a length such as 1.25, before you save.");
  }

  const only = { disabled: !mayOperate() };
  const restore = button("Restore automatic", () => correct("restore"));
  const step = (name, by) => button(name, () => go(slider.valueAsNumber + by));
  slider.addEventListener("input", showFrame);
  fill(view, heading(status, "/review"), h("div", { class: "pair" },
    card(null, row(step("Previous", -1), field("Frame", slider), step("Next", 1)), about, pictured),
    h("div", {}, measured, card("Correct this reading", draft, row(field("Reason", why), field("Or a length, mm", typed)),
      row(button("Save correction", () => correct("move", change()), { class: "primary", ...only }), button("Reject frame", () => correct("reject"), only), restore)),
    card("Crack growth", curve.element))), log);
  showResults(results);
  await showFrame();
}
