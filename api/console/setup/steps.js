import { fill, h, row } from "../dom.js";
import { cameraStep } from "./camera.js";
import { checklistStep } from "./checklist.js";
import { draft } from "./draft.js";
import { specimenStep } from "./specimen.js";

const STEPS = [["specimen", "Specimen and load", specimenStep], ["camera", "Camera", cameraStep], ["start", "Checklist and start", checklistStep]];

export async function setup(view, signal, wanted) {
  const at = Math.max(STEPS.findIndex(([key]) => key === wanted), 0);
  const link = (step, words, attributes) => STEPS[step] && h("a", { href: `#/setup/${STEPS[step][0]}`, ...attributes }, words);
  const tabs = STEPS.map(([, name], step) => link(step, `${step + 1}  ${name}`, { "aria-current": step === at && "step" }));
  const body = h("div");
  draft.onChange = () => {};
  fill(view, h("div", { class: "heading" }, h("h1", {}, "New test"), h("nav", { class: "tabs", "aria-label": "Steps" }, tabs)), body,
    row(link(at - 1, "Back", { class: "button" }), link(at + 1, "Next", { class: "button primary" })));
  await STEPS[at][2](body, signal);
}
