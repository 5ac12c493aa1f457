// Clicking the beach marks on a photograph of the fracture surface.

import { button, card, field, fill, h, hint, row, say, table, update } from "../dom.js";
import { API, get, post, runPath } from "../rest.js";
import { line, spot, Stage } from "../stage.js";
import { mayOperate } from "../station.js";
import { count, fixed, positiveFrom } from "../words.js";
import { heading, lives } from "./run_parts.js";

function frontTable(fronts) {
  const rows = fronts.map((front) => [
    front.front, fixed(front.a_mm, 3), fixed(front.b_mm, 3), fixed(front.aspect_ratio, 3),
    front.overload ? `at ${count(front.overload.cycles)} cycles` : "none", front.snapped ? "the mark" : "your points only",
  ]);
  return rows.length > 0 && card("Fronts", table(["Front", "a, mm", "b, mm", "a/b", "Overload", "Fitted to"], rows, [1, 2, 3]));
}

export async function fracture(view, signal, id) {
  const path = runPath(id);
  const [status, first] = await Promise.all([get(path), get(`${path}/results`)]);
  let results = first;
  let photo;
  // The scale's two points, the surface's two, and then each front's.
  let groups = [[]];
  const stage = new Stage("The fracture surface. Arrow keys and Enter place a point.", signal);
  const [file, distance] = [h("input", { type: "file", accept: "image/*,.tif,.tiff", disabled: !mayOperate() }), h("input", { inputmode: "decimal", class: "short" })];
  const [next, measured, found] = [h("p", { "aria-live": "polite" }), h("div", { class: "readouts" }), h("div")];
  const work = h("div", { hidden: true });

  function draw(outlines = []) {
    const name = (at) => ["scale", "surface"][at] ?? `${at - 1}`;
    stage.draw(groups.slice(0, 2).map((points) => line(points, "placed")), outlines.map((points) => line(points, "automatic")),
      groups.map((points, at) => points.map((point) => spot(point, name(at)))));
    const steps = ["Click two points on the scale, and type their distance.", "Click two points on the notch root, well apart."];
    update(next, h("b", {}, steps[groups.length - 1] ?? `Click three or more points along front ${groups.length - 2}.`));
    another.disabled = groups.length < 3 || groups.at(-1).length < 3;
  }

  stage.onPoint = (point) => {
    groups.at(-1).push(point);
    if (groups.length < 3 && groups.at(-1).length === 2) groups.push([]);
    draw();
  };

  function undo() {
    if (!groups.at(-1).length && groups.length > 1) groups.pop();
    groups.at(-1).pop();
    draw();
  }

  async function fit() {
    const [scale, surface, ...clicked] = groups;
    const fronts = clicked.filter((points) => points.length);
    if (!fronts.length || fronts.some((points) => points.length < 3)) throw new Error("Each front needs three or more points.");
    const { mm_per_px } = await post("/camera/scale", { points_px: scale, distance_mm: positiveFrom(distance, "The scale's distance") });
    const fitted = await post(`${path}/fronts`, { photo, mm_per_px, surface_px: surface, fronts_px: fronts });
    const before = results;
    results = await get(`${path}/results`);
    draw(fitted.outlines_px);
    showResults(before);
  }

  function showResults(before) {
    update(measured, lives(results, before));
    fill(found, frontTable(results.fronts));
  }

  file.addEventListener("change", async () => {
    if (!file.files.length) return;
    const form = new FormData();
    form.append("file", file.files[0]);
    try {
      const kept = await post(`${path}/photos`, form);
      [photo, groups, work.hidden] = [kept.photo, [[]], false];
      stage.show(`${API}${path}/photos/${photo}`, kept.width_px, kept.height_px);
      draw();
    } catch (error) {
      say(error.message, "refused");
    }
  });

  const another = button("Next front", () => (groups.push([]), draw()));
  fill(work, next, stage.element, row(field("Distance on the scale, mm", distance), button("Undo point", undo), another, button("Fit fronts", fit, { class: "primary" })));
  fill(view, heading(status, "/fracture"), h("div", { class: "pair" },
    card("Photograph", field("Fracture surface, with a scale in view", file), work),
    h("div", {}, measured, hint("The smallest front's a/b sets the surface length at which Ni is read."), found)));
  showResults(results);
}
