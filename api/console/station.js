// The bar at the top: the rig, the operator, and the Stop that is always in view.

import { ask, field, h, hint, say, sleep, update } from "./dom.js";
import { get, post, runPath, send } from "./rest.js";
import { count, sentence } from "./words.js";

export let station;

export const mayOperate = () => station.role === "operator";

const byId = (id) => document.getElementById(id);

async function stop() {
  try {
    await post("/stop", undefined, { signal: AbortSignal.timeout(4000) });
    say("Stop was sent. Any running test is unloading.");
  } catch (error) {
    say(`Stop was not confirmed: ${error.message} Use the rig's emergency stop.`, "fault");
  }
}

export async function readStation() {
  station = await get("/station", { signal: AbortSignal.timeout(3000) });
  const { run } = station;
  const doing = run ? `${run.id}: ${sentence(run.state)}, ${count(run.cycles)} cycles` : "No test running";
  update(byId("rig"), h("b", {}, station.simulated ? `Simulated rig, ${count(station.speed)}× speed` : station.rig), doing);
  byId("rig").href = run ? `#${runPath(run.id)}` : "#/runs";
  update(byId("you"), station.you, !mayOperate() && " (view only)");
  byId("stop").disabled = !mayOperate();
}

async function changeOperator() {
  if (station.tokens) {
    if (!(await ask("Sign out?", hint("A running test goes on."), "Sign out"))) return;
    await send("DELETE", "/session");
    location.reload();
    return;
  }
  const name = h("input", { value: station.you, maxlength: 60, required: true });
  if (await ask("Who is operating?", field("Your name", name, "It is recorded with each command."), "Save")) {
    localStorage.operator = name.value.replace(/\s+/g, " ").replace(/\p{C}/gu, "").trim();
    await readStation();
  }
}

async function signIn() {
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  if (await ask("Sign in", field("Token", token, "Made on the lab PC by: beachmark token NAME"), "Sign in")) {
    await post("/session", { token: token.value }).catch((error) => say(error.message, "refused"));
  }
}

async function poll() {
  const line = byId("link-lost");
  try {
    await readStation();
    line.hidden = true;
  } catch (error) {
    if (error.code === "no_token") return signIn();
    update(line, h("b", {}, "No connection to the server. "), "What you see is old, and Stop may not get through.");
    line.hidden = false;
  }
  document.querySelector("header").classList.toggle("stale", !line.hidden);
}

/** Resolves once the station is known. */
export async function watchStation() {
  byId("stop").addEventListener("click", stop);
  byId("you").addEventListener("click", changeOperator);
  let escapedAt = -Infinity;
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.repeat) return;
    if (event.timeStamp - escapedAt < 600) stop();
    // One that closes a dialog does not count.
    escapedAt = event.target.closest("dialog") ? -Infinity : event.timeStamp;
  });
  for (await poll(); !station; await poll()) await sleep(300);
  (async () => {
    for (;;) await sleep(1000).then(poll);
  })();
}
