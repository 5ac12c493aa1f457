import { button, card, fill, h, hint, row, table, tick } from "../dom.js";
import { download, get, runPath } from "../rest.js";
import { count, moment, sentence } from "../words.js";
import { reportButtons } from "./run_parts.js";

const RESUMABLE = ["stopped", "faulted", "interrupted"];

export async function runs(view) {
  const found = (await get("/runs")).runs;
  const chosen = new Map(found.map((run) => [run.id, h("input", { type: "checkbox", "aria-label": `Put ${run.id} in the campaign` })]));
  const rows = found.map((run) => {
    const link = (words) => h("a", { href: `#${runPath(run.id)}` }, words);
    if (run.state === "unreadable") return ["", run.id, "", "", run.message, "", ""];
    const state = [sentence(run.state), RESUMABLE.includes(run.state) && [": ", link("can be resumed")]];
    const specimen = [run.specimen, run.simulated && h("span", { class: "tag" }, "Simulated")];
    return [tick(chosen.get(run.id)), link(run.id), specimen, moment(run.started_utc), state, count(run.cycles), reportButtons(run.id, true)];
  });

  const [marked, simulated] = [h("input", { type: "checkbox" }), h("input", { type: "checkbox" })];
  const campaign = (format) => button(`Campaign, ${format.toUpperCase()}`, () => {
    const query = new URLSearchParams([...chosen].filter(([, box]) => box.checked).map(([id]) => ["run", id]));
    if (query.size < 2) throw new Error("Tick two or more runs first.");
    return download(`/campaign?format=${format}&include_marked=${marked.checked}&include_simulated=${simulated.checked}&${query}`, `campaign.${format}`);
  });

  fill(view, h("h1", {}, "Runs"), rows.length
    ? card(null, table(["Pick", "Run", "Specimen", "Started", "State", "Cycles", "Report"], rows, [5]), row(["html", "pdf", "xlsx", "zip"].map(campaign), hint("One report over the runs that are ticked.")),
      tick(marked, "Count specimens that had beach marks"), tick(simulated, "Count simulated runs among real ones"))
    : card(null, hint("No test has been run yet. ", h("a", { href: "#/setup" }, "Set up the first one"), ".")));
}
