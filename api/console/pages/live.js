// The running test at a glance.

import { alarm, ask, button, card, field, fill, h, hint, latest, readout, row, say, sleep, table, update } from "../dom.js";
import { crackCurve } from "../plots.js";
import { API, get, newKey, post, runPath } from "../rest.js";
import { mayOperate, readStation, station } from "../station.js";
import { clock, count, duration, fixed, moment, sentence } from "../words.js";
import { heading, lives, reportButtons } from "./run_parts.js";

const STALE_S = 4;
const DOING = {
  preparing: "Taking over the rig",
  cycling: "Under cyclic load",
  inspecting: "Held at peak for a picture",
  marking: "Overload for a beach mark",
  paused: "Held at the mean force",
  unloading: "Going to zero force",
  concluding: "Looking back through the frames",
};

function gauges(status) {
  const { forces, length_mm: length } = status;
  const force = (name, value, target) => {
    const error = value == null ? "" : `, ${value < target ? "−" : "+"}${fixed(Math.abs(value - target), 1)}`;
    return readout(`${name}, N`, fixed(value, 0), `target ${fixed(target, 1)}${error}`);
  };
  const state = readout("State", sentence(status.state), DOING[status.state] ?? sentence(status.stop_reason ?? "cut off"));
  state.classList.add("state", status.state);
  return [
    state,
    readout("Cycles", count(status.cycles), `of at most ${count(status.last_cycle)}`),
    readout("Crack 2b, mm", length ? fixed(length, 2) : length === 0 ? "None" : "–", length && !status.confirmed ? "not yet confirmed" : `${count(status.readings)} readings`),
    ...(status.ended ? [] : [force("Peak", forces.peak_n, forces.target_peak_n), force("Valley", forces.valley_n, forces.target_valley_n)]),
  ];
}

function times(status) {
  const { next_inspection: next, expected_end: end } = status;
  const ran = readout("Time on the rig", duration(status.elapsed_s), "");
  if (!end) return [ran];
  const when = status.state === "paused" ? "once resumed" : moment(Date.now() + (1000 * end.seconds) / station.speed);
  const growing = end.basis === "crack_growth";
  return [
    next && readout("Next picture in", duration(next.seconds), `at ${count(next.cycles)} cycles`),
    readout(growing ? "Ends in about" : "Ends at the latest in", duration(end.seconds), `${when}; ${count(end.cycles)} cycles`),
    ran,
  ];
}

function commands(id, current, refresh) {
  const order = async (word, body) => refresh(await post(`${runPath(id)}/${word}`, body, { key: newKey() }));
  const work = {
    pause: () => order("pause"),
    inspect: () => order("inspect"),
    async resume() {
      const words = hint(`This moves ${station.rig}. Check that the guard is closed and nobody is at the rig.`);
      if (!current().ended || station.simulated || (await ask("Resume the test?", words, "Resume"))) await order("resume", { confirm: true });
    },
    async mark() {
      const { cycles, peak_n: peak } = current().overload;
      const words = hint(`About ${cycles} cycles to ${count(peak)} N. An overload changes how the crack grows, and cannot be undone.`);
      if (await ask("Apply a beach mark now?", words, "Apply the overload")) await order("mark");
    },
  };
  const names = { pause: "Pause", resume: "Resume", inspect: "Inspect now", mark: "Mark now" };
  const buttons = Object.entries(names).map(([word, name]) => [word, button(name, work[word])]);
  const takeOver = button("Take over control", () => post("/control", { take_over: true }).then(readStation));
  const who = hint();
  return {
    element: row(buttons.map(([, element]) => element), takeOver, who),
    show(status) {
      const other = !status.ended && station.in_control !== station.you && station.in_control;
      for (const [word, element] of buttons) element.disabled = !mayOperate() || !!other || !status.allowed.includes(word);
      takeOver.hidden = !other || !mayOperate();
      const noMark = status.allowed.includes("pause") && status.overload_reason;
      update(who, other ? `${other} is in control. Any operator can stop.` : noMark && `No mark now: ${noMark}.`);
    },
  };
}

function notes(id) {
  const [list, text] = [h("div"), h("input", { maxlength: 2000 })];
  const load = latest(async () => {
    const found = (await get(`${runPath(id)}/notes`)).notes.reverse();
    fill(list, found.length > 0 && table(["When", "Who", "Note"], found.map((note) => [moment(note.time_utc), note.by, note.text])));
  });
  const add = button("Add note", async () => {
    if (!text.value.trim()) return text.focus();
    await post(`${runPath(id)}/notes`, { text: text.value }, { key: newKey() });
    text.value = "";
    await load();
  }, { disabled: !mayOperate() });
  text.addEventListener("keydown", (event) => event.key === "Enter" && add.click());
  load();
  return { element: card("Notes", row(field("New note", text), add), list), load };
}

export async function live(view, signal, id) {
  let status = await get(runPath(id));
  let heardAt = Date.now();
  let results;
  const [top, alarms, picture, caption] = [h("div"), h("div", { role: "alert" }), h("div", { class: "frame" }), hint()];
  const [big, small] = [h("div", { class: "gauges live" }), h("div", { class: "readouts live" })];
  const [curve, orders, written] = [crackCurve(signal), commands(id, () => status, receive), notes(id)];
  const stale = h("p", { class: "alarm fault", role: "alert", hidden: true });
  fill(view, top, stale, alarms, big, orders.element,
    h("div", { class: "pair live" }, card("Latest frame", picture, caption), card("Crack growth", curve.element)),
    small, h("div", { class: "pair" }, written.element, card("Report", reportButtons(id))));

  const loadResults = latest(async () => {
    const { revision } = status;
    results = await get(`${runPath(id)}/results`);
    const at = results.curve.findLastIndex((point) => point.frame);
    if (at >= 0) {
      const point = results.curve[at];
      const image = h("img", { src: `${API}${runPath(id)}/frames/${at}/picture?revision=${revision}`, alt: "The notch, with the crack drawn beside it" });
      await image.decode().then(() => fill(picture, image), () => {});
      update(caption, `At ${count(point.cycles)} cycles: ${point.length_mm ? `${fixed(point.length_mm, 2)} mm` : point.status.replace("_", " ")}`, point.reason && `; ${point.reason}`);
    } else update(caption, "No picture yet.");
    if (!signal.aborted) show();
    await sleep(500);
  });

  function show() {
    update(top, heading(status, ""));
    update(big, gauges(status));
    update(small, times(status), results && lives(results));
    update(alarms, status.alarms.map((each) => alarm(each.level, `${each.message}${each.time_utc ? ` (${clock(each.time_utc)})` : ""}`)));
    orders.show(status);
    if (results) curve.show(results, !status.ended && { cycles: status.cycles, name: "now" });
  }

  function receive(next) {
    const changed = next.revision !== status.revision || next.ended !== status.ended;
    [status, heardAt] = [next, Date.now()];
    if (changed) loadResults().catch((error) => say(error.message, "refused"));
    show();
  }

  // A browser has six connections for all its tabs. So that Stop always finds one free, a tab that
  // is out of sight holds no stream.
  let stream;
  function connect() {
    stream?.close();
    if (document.hidden) return;
    stream = new EventSource(`${API}${runPath(id)}/stream`);
    stream.addEventListener("status", (event) => receive(JSON.parse(event.data)));
    stream.addEventListener("entry", (event) => JSON.parse(event.data).kind === "note" && written.load());
  }

  function checkAge() {
    // The browser reconnects by itself, unless the server has refused it.
    if (stream?.readyState === EventSource.CLOSED) connect();
    const unheard = (Date.now() - heardAt) / 1000;
    const age = unheard + (status.silent_s ?? 0);
    stale.hidden = age < STALE_S;
    view.classList.toggle("stale", !stale.hidden);
    if (!stale.hidden) update(stale, h("b", {}, "Stale: "), `the ${unheard >= STALE_S ? "server" : "rig"} was last heard ${duration(age)} ago. These values are not current.`);
  }

  if (signal.aborted) return;
  connect();
  const timer = setInterval(checkAge, 500);
  document.addEventListener("visibilitychange", connect, { signal });
  signal.addEventListener("abort", () => (stream?.close(), clearInterval(timer)));
  show();
  await loadResults();
}
