import { alarm, fill, forgetRefusal } from "./dom.js";
import { analyse } from "./pages/analyse.js";
import { fracture } from "./pages/fracture.js";
import { live } from "./pages/live.js";
import { review } from "./pages/review.js";
import { runs } from "./pages/runs.js";
import { runPath } from "./rest.js";
import { setup } from "./setup/steps.js";
import { station, watchStation } from "./station.js";

const RUN_PAGES = { review, fracture };
let leaving = new AbortController();

// A page fills the element that it is given, and ends its timers and streams on the signal.
async function show() {
  const [, section, id, part] = location.hash.split("/");
  if (!section) return location.replace(station.run ? `#${runPath(station.run.id)}` : "#/setup");
  leaving.abort();
  forgetRefusal();
  leaving = new AbortController();
  document.querySelector("dialog")?.close();
  for (const link of document.querySelectorAll("header nav a")) link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  const page = section === "runs" && id ? (RUN_PAGES[part] ?? live) : ({ setup, analyse }[section] ?? runs);
  const view = document.createElement("div");
  fill(document.querySelector("main"), view).focus({ preventScroll: true });
  scrollTo(0, 0);
  document.title = "Beachmark";
  try {
    await page(view, leaving.signal, id && decodeURIComponent(id));
  } catch (error) {
    fill(view, alarm("refused", error.message));
  }
}

await watchStation();
addEventListener("hashchange", show);
show();
