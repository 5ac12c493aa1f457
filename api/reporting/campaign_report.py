"""The report of a campaign."""

from collections.abc import Iterator

from api.analysis.campaign_statistics import STRESSES, by_loading
from api.analysis.summaries import campaign_summary
from api.document import Document
from api.reporting import campaign_figures as figures
from api.reporting import campaign_tables as tables
from api.reporting.parts import Figure, Heading, Part, Report, Text
from api.wording import LIVES
from lifecalc import METHODS

_MOST_CURVE_FIGURES = 12


def campaign_report(found: Document) -> Report:
    tests = found["specimens"]
    shown = [test for test in tests if "simulated" not in (test["left_out"] or "")]
    looks = figures.looks_of([each["loading"] for each in (*shown, *found["angles"]["measured"])])
    parts = [
        Heading("Summary"),
        Text(" ".join(campaign_summary(found))),
        *(Text(warning, "warning") for warning in found["warnings"]),
        tables.specimens(tests),
        *_curves(shown),
        *_sn(shown, found, looks),
        *_predictions(shown, found, looks),
        *_angles(found["angles"], looks),
        Heading("Sources"),
        *(Text(note, "quiet") for note in found["notes"]),
        tables.sources(tests),
    ]
    materials = ", ".join(sorted({test["material"] for test in tests if test["material"]}))
    subtitle = " · ".join(filter(None, (f"{len(tests):,} test{'s' * (len(tests) > 1)}", materials)))
    simulated = sum(test["simulated"] for test in tests)
    banner = f"Simulated. {simulated} of these {len(tests)} tests had no real specimen."
    banners = [Text(banner, "warning")] * found["simulated"]
    return Report("Fatigue test campaign", parts, subtitle, banners, found["simulated"])


def _curves(tests: list[Document]) -> Iterator[Part]:
    yield Heading("Crack growth")
    groups = by_loading([test for test in tests if test["curve"]])
    for number, (loading, group) in enumerate(list(groups.items())[:_MOST_CURVE_FIGURES], 1):
        dashed = " Marked specimens are dashed." * any(test["marked"] for test in group)
        caption = f"Surface length against cycles. {loading}.{dashed}"
        yield Figure(f"curves-{number}", caption, figures.crack_curves(group))
    if len(groups) > _MOST_CURVE_FIGURES:
        yield Text(f"Only the first {_MOST_CURVE_FIGURES} loadings are drawn; the table has all.")
    yield tables.readings(tests) if groups else Text("These tests come with no 2b-N curves.")


def _sn(tests: list[Document], found: Document, looks: figures.Looks) -> Iterator[Part]:
    yield Heading("S-N diagrams")
    missing = []
    for life, (label, meaning) in LIVES.items():
        drawn = {s: figures.sn_diagram(tests, found["sn"], life, s, looks) for s in STRESSES}
        for stress, axes in drawn.items():
            if axes:
                caption = f"{label} ({meaning}) against {stress} stress."
                yield Figure(f"sn-{life}-{stress}", caption, axes)
        missing += [label] * (not drawn["nominal"])
    lacking = f" No test has {' or '.join(missing)}." * bool(missing)
    yield Text(
        "Local stress is the elastic von Mises amplitude at the hot spot. An arrow is a run-out. "
        f"The band is for 95 % and 5 % survival, at 95 % confidence.{lacking}",
        "quiet",
    )
    if found["sn"]:
        yield tables.sn_fits(found["sn"])
    if axes := figures.life_shares(tests, looks):
        yield Figure("life-share", "The share of Nr that passed before 2b was 0.5 mm.", axes)
    if found["n_0_5_over_n_failure"]:
        yield tables.life_shares(found["n_0_5_over_n_failure"])


def _predictions(tests: list[Document], found: Document, looks: figures.Looks) -> Iterator[Part]:
    yield Heading("Predicted against measured life")
    drawn = {name: figures.predicted_lives(tests, name, looks) for name in METHODS}
    if not any(drawn.values()):
        yield Text("No test has both a measured Ni and a prediction.")
        return
    if table := tables.ratios(found["summary"]):
        yield table
    key = "Filled symbols are Coffin-Manson and open ones SWT. The band is a factor of 2."
    for name, axes in drawn.items():
        if axes:
            yield Figure(f"predicted-{name}", f"{METHODS[name].title}. {key}", axes)
    yield tables.predictions(tests)


def _angles(angles: Document, looks: figures.Looks) -> Iterator[Part]:
    yield Heading("Crack angle")
    if axes := figures.crack_angles(angles["measured"], looks):
        caption = "The young crack's angle to the notch root, against the finite-element model's."
        yield Figure("angles", f"{caption} The band is ±3°.", axes)
    if angles["measured"]:
        yield tables.angles(angles["measured"])
    else:
        yield Text("No test that counts has a measured angle.")
