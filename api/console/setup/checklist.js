// The last step: the plan as the server has checked it, the checklist, and the start.

import { alarm, button, card, field, fill, h, hint, row, tick } from "../dom.js";
import { get, post, runPath } from "../rest.js";
import { mayOperate, readStation, station } from "../station.js";
import { count } from "../words.js";
import { draft } from "./draft.js";
import { forces } from "./specimen.js";

export async function checklistStep(view) {
  if (!draft.plan.specimen.id.trim()) return fill(view, alarm("refused", "The specimen needs a name. Go back to the first step."));
  const plan = structuredClone(draft.plan);
  const checked = await post("/plans/check?draft=true&solve=false", { plan });
  if (checked.refusal) return fill(view, alarm("refused", checked.refusal.replace(/^plan: /, "")));
  const items = [
    `Specimen ${checked.specimen} is mounted at ${plan.specimen.theta_deg}°, with the arms at ${[1, 2, 3].map((arm) => plan.fixture[`l${arm}_mm`]).join(", ")} mm.`,
    "The load cell is zeroed, and the rig is in load control with no force on it.",
    `The controller's own force limit is set near ${count(checked.force_limit_n)} N.`,
    ...(station.camera === "none" ? [] : ["The camera is aimed, in focus and calibrated, and the light will stay on."]),
    "The guard is closed, and the emergency stop works.",
  ];
  const boxes = items.map(() => h("input", { type: "checkbox" }));
  const name = h("input", { value: checked.specimen.replace(/[<>:"/\\|?*]/g, "-").replace(/^[. ]+|[. ]+$/g, "").slice(0, 70), maxlength: 80 });

  async function start() {
    const id = name.value.trim();
    const [{ runs }, { plans }] = await Promise.all([get("/runs"), get("/plans")]);
    if (runs.some((run) => run.id === id)) throw new Error(`There is a run named ${id} already. Give this one another name.`);
    // A stored plan is never replaced from here, and neither is one of an earlier try.
    let stored = id;
    for (let take = 2; plans.some((each) => each.name.toLowerCase() === stored.toLowerCase()); take++) stored = `${id.slice(0, 70)}-${take}`;
    await post("/plans", { name: stored, plan });
    await post("/runs", { plan: stored, id, confirm: true });
    await readStation();
    location.hash = runPath(id);
  }

  const go = button(station.simulated ? "Start simulated test" : "Start the test", start, { class: "primary large", disabled: true });
  const list = h("div", { onchange: () => (go.disabled = !mayOperate() || !boxes.every((box) => box.checked)) }, items.map((words, at) => tick(boxes[at], words)));
  fill(view, h("div", { class: "pair" },
    card("Before you start", list, row(field("Run name", name, "Its folder takes this name.")), row(go),
      hint(station.simulated ? "The rig is simulated, so nothing moves." : `This moves ${station.rig}. The test goes on if you close the browser.`)),
    h("div", {}, checked.warnings.map((words) => alarm("warning", words)), h("div", { class: "readouts" }, forces(checked)))));
}
