// The second step: aim and focus, calibrate, and mark the region and the notch edges.

import { alarm, button, card, field, fill, h, hint, row, say, sleep, update } from "../dom.js";
import { post } from "../rest.js";
import { line, spot, Stage } from "../stage.js";
import { mayOperate, station } from "../station.js";
import { fixed, positiveFrom } from "../words.js";
import { draft, numberField } from "./draft.js";
import { checkDraft, expectedCrack } from "./specimen.js";

function focusMeter() {
  let best = 0;
  const [meter, words] = [h("meter", { min: 0, max: 1, "aria-label": "Sharpness against the best so far" }), hint()];
  return {
    element: card("Focus", meter, words, row(button("Reset best", () => (best = 0)))),
    show({ sharpness, sharpness_reason: reason, overexposed_percent: burnt }) {
      best = Math.max(best, sharpness ?? 0);
      meter.value = best ? (sharpness ?? 0) / best : 0;
      const reading = sharpness == null ? `No reading: ${reason}.` : `Sharpness ${fixed(sharpness, 2)}, best ${fixed(best, 2)}. Turn the focus ring to the highest figure.`;
      update(words, reading, burnt > 1 && h("b", {}, ` ${fixed(burnt)} % of the region is overexposed.`));
    },
  };
}

export async function cameraStep(view, signal) {
  if (station.camera === "none" || draft.get("connection.camera") === "none" || !mayOperate()) {
    return fill(view, card(null, hint(mayOperate() ? "This test has no camera, so no crack is measured." : "Only an operator can use the camera.")));
  }
  const aim = h("div");
  let seen;
  let points = null;
  const stage = new Stage("The camera's picture. Arrow keys and Enter place a point.", signal);
  const [focus, distance, trouble, scale, numbers] = [focusMeter(), h("input", { inputmode: "decimal", class: "short" }), h("div"), h("p", { "aria-live": "polite" }), h("div", { class: "fields" })];
  const numeric = (values, length) => values?.length === length && values.every(Number.isFinite) && values;
  const roi = () => numeric(draft.get("camera.roi"), 4) || [0, 0, seen.width_px - 1, seen.height_px - 1];
  const edges = () => draft.get("camera.notch_edges_px") ?? seen.virtual?.notch_edges_px;

  function draw() {
    const [x0, y0, x1, y1] = roi();
    stage.draw(line([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]], "region"),
      (numeric(edges(), 2) || []).map((x) => line([[x, 0], [x, seen.height_px]], "edge")),
      points && [line(points, "placed"), points.map((point, at) => spot(point, at + 1))]);
    const size = draft.get("camera.mm_per_px") ?? seen.virtual?.mm_per_px;
    update(scale, points ? h("b", {}, points.length < 2 ? `Click point ${points.length + 1} on the scale.` : "Type their distance, then set the scale.")
      : size > 0 ? `${fixed(1000 * size, 3)} µm a pixel; the picture is ${fixed(size * seen.width_px, 2)} mm wide.` : "Not calibrated yet.");
  }

  function showNumbers() {
    const given = draft.get("camera.notch_edges_px");
    fill(numbers, given && [numberField("Left edge, px", "camera.notch_edges_px.0"), numberField("Right edge, px", "camera.notch_edges_px.1")]);
  }

  function setHandles() {
    const corner = (name, at) => ({
      name, at: () => roi().slice(at, at + 2),
      move(point) {
        const other = roi().slice(2 - at, 4 - at);
        const kept = point.map((value, axis) => Math.round(at ? Math.max(value, other[axis] + 16) : Math.min(value, other[axis] - 16)));
        draft.set("camera.roi", roi().toSpliced(at, 2, ...kept));
      },
    });
    // An edge beyond the picture keeps its handle at the border.
    const edge = (name, at) => ({
      name, at: () => [Math.min(Math.max(Number(edges()[at]) || 0, 0), seen.width_px - 1), seen.height_px / 2],
      move([x]) {
        draft.set("camera.notch_edges_px", edges().with(at, Math.round(10 * x) / 10));
        showNumbers();
      },
    });
    stage.setHandles([corner("Region, top left", 0), corner("Region, bottom right", 2), ...(edges() ? [edge("Left notch edge", 0), edge("Right notch edge", 1)] : [])]);
  }

  function markEdges() {
    draft.set("camera.notch_edges_px", edges()?.map(Math.round) ?? [0.1, 0.9].map((share) => Math.round(share * seen.width_px)));
    showNumbers();
    setHandles();
  }

  async function calibrate() {
    if (points?.length !== 2) throw new Error("Pick two points first.");
    const found = await post("/camera/scale", { points_px: points, distance_mm: positiveFrom(distance, "The distance") });
    points = null;
    draft.set("camera.tilt", undefined);
    draft.set("camera.mm_per_px", found.mm_per_px);
    say(`The scale is set, good to ${fixed(found.error_percent, 2)} %.`);
  }

  async function watch() {
    while (!signal.aborted) {
      try {
        const plan = { ...draft.plan, specimen: { ...draft.plan.specimen, id: "preview" }, camera: { ...draft.plan.camera, notch_edges_px: null } };
        const first = !seen;
        seen = await post("/camera/picture", { plan });
        stage.show(seen.picture, seen.width_px, seen.height_px);
        focus.show(seen);
        if (first) setHandles();
        draw();
        fill(trouble);
      } catch (error) {
        update(trouble, alarm("refused", `No new picture: ${error.message}`));
      }
      stage.canvas.classList.toggle("old", trouble.hasChildNodes());
      await sleep(trouble.hasChildNodes() ? 2000 : 300);
    }
  }

  stage.onPoint = (point) => points?.length < 2 && (points.push(point), draw());
  draft.onChange = () => seen && draw();
  const pick = button("Pick two points", () => ((points = []), draft.onChange(), stage.canvas.focus()));
  fill(view, h("div", { class: "pair lean" }, card(station.camera === "sim:" ? "Live picture (simulated)" : "Live picture", aim, trouble, stage.element), h("div", {},
    focus.element,
    card("Scale", scale, row(pick, field("Distance, mm", distance), button("Set scale", calibrate))),
    card("Region and notch edges", hint("Drag the corners of the solid frame round the notch root. Drag the dashed lines to its two ends; type the place of one that lies outside the picture."),
      numbers, row(button("Set notch edges", () => seen && markEdges()))))));
  showNumbers();
  watch();
  fill(aim, expectedCrack(await checkDraft(false)));
}
