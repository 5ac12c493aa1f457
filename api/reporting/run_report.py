"""The report of one test."""

from collections.abc import Iterator

from api import wording
from api.document import Document
from api.record import Record
from api.reporting import run_loads, run_predictions, run_record, run_settings
from api.reporting.measured_figures import crack_curve
from api.reporting.parts import Cards, Field, Figure, Heading, Part, Report, Table, Text
from api.reporting.pictures import pictures
from api.reporting.rate_figure import paris_facts, paris_table, rate_figure, rate_table

_MOST_WARNINGS = 20


def run_report(record: Record, result: Document) -> Report:
    plan, started = record.loaded.plan, record.entries["started"][0]
    subtitle = (
        f"{record.loaded.material.name} · bar of {plan.specimen.diameter_mm:g} mm · "
        f"θ = {plan.specimen.theta_deg:g}° · B = {plan.fixture.bending_to_torsion:.3g}·T · "
        f"started {started.time_utc[:16].replace('T', ' ')} UTC · "
        f"{wording.duration(result['elapsed_s'])} on the rig"
    )
    parts = [
        *_summary(result),
        *_growth(result),
        *pictures(record, result),
        *run_loads.load_parts(record, result),
        *run_loads.mark_parts(result),
        *run_predictions.prediction_parts(record, result),
        *run_settings.plan_parts(record),
        *run_record.event_parts(record, result),
        *run_record.provenance_parts(record, result),
    ]
    title = f"Fatigue test: {result['specimen']}"
    return Report(title, parts, subtitle, list(_banners(result)), result["simulated"])


def _banners(result: Document) -> Iterator[Text]:
    if result["simulated"]:
        words = "This test ran on the virtual rig. Its lives are a model's, not a real specimen's."
        yield Text(f"Simulated. {words}", "warning")
    if result["state"] != "finished":
        unloaded = " The specimen was unloaded." if result["unloaded"] else ""
        state = f"The test is not finished ({result['state']})."
        yield Text(f"{state} {result['message']}{unloaded}", "fault")
    if result["cycles"] != result["cycles_max"]:
        yield Text(
            f"The cycle count is not exact: {wording.cycles_run(result)}. The rig could not "
            "account for every cycle. All counts below use the lower bound, so a life reached "
            "after that point may be longer by up to the difference.",
            "warning",
        )


def _summary(result: Document) -> Iterator[Part | None]:
    yield Heading("Summary")
    yield Text(" ".join(wording.summary(result)))
    lives = [
        result["lives"][name] | {"life": label, "meaning": meaning}
        for name, (label, meaning) in wording.LIVES.items()
    ]
    yield Cards([(life["life"], wording.count(life["cycles"]), life["meaning"]) for life in lives])
    fields = (
        Field("life", "Life"),
        Field("cycles", "Cycles", ",.0f"),
        Field("uncertainty_cycles", "± (cycles)", ",.0f"),
        Field("low", "At least", ",.0f"),
        Field("high", "At most", ",.0f"),
        Field("basis", "Basis"),
    )
    caption = (
        "The lives and their uncertainty. The ± is what the readings' own 95 % uncertainty does to "
        "a life. The bounds are the last reading surely short of it, and the first surely past it."
    )
    yield Table("lives", caption, fields, [life | {"basis": wording.basis(life)} for life in lives])
    if remarks := list(_remarks(result)):
        yield Text(" ".join(remarks), "quiet")
    yield from (Text(warning, "warning") for warning in result["warnings"][:_MOST_WARNINGS])


def _remarks(result: Document) -> Iterator[str]:
    if (criterion := result["initiation"])["length_mm"]:
        source = criterion["aspect_ratio_source"].replace("plan", "plan's")
        yield (
            f"Ni is read at 2b = {criterion['length_mm']:.3f} mm, where the crack is as deep as "
            f"the critical distance of {1000 * criterion['critical_distance_mm']:.0f} µm, for the "
            f"{source} aspect ratio of {criterion['aspect_ratio']:.3g}."
        )
    if truth := result.get("truth"):
        half = f", and an N0.5 of {wording.count(truth['n_0_5'])}" if truth["n_0_5"] else ""
        yield f"The virtual specimen truly had {wording.count(truth['cycles'])} cycles{half}."
    if result["beachmarks"]:
        yield (
            "This specimen was marked. Overloads change the growth, so whatever came after "
            f"{wording.count(result['beachmarks'][0]['cycles'])} cycles does not belong in "
            "statistics of unmarked specimens."
        )


def _growth(result: Document) -> Iterator[Part | None]:
    yield Heading("Crack growth")
    if axes := crack_curve(result):
        yield Figure("curve", f"Surface crack length against cycles. {_power_law(result)}", axes)
    else:
        yield Text("No crack reading was taken.")
    growth = result["growth"]
    yield rate_figure(growth["rates"], growth["paris"], "2b", "Rates are by the secant method.")
    if growth["paris"]:
        yield paris_table(growth["paris"])
        yield paris_facts(growth["paris"])
    else:
        yield Text(f"There is no Paris law: {growth['paris_reason']}.")
    if growth["rates"]:
        yield Text(" ".join(growth["notes"]), "quiet")
        yield rate_table(growth["rates"], "2b")
    fields = (
        Field("cycles", "Cycles", ",.0f"),
        Field("length_mm", "2b (mm)", ".3f"),
        Field("uncertainty_mm", "± (mm, 95 %)", ".3f"),
        Field("live_length_mm", "Known live (mm)", ".3f"),
        Field("status", "Status", shown=False),
        Field("remark", "Remark"),
        Field("frame", "Frame", shown=False),
    )
    if rows := [point | {"remark": _remark(point)} for point in result["curve"]]:
        yield Table("curve", f"All {len(rows):,} readings.", fields, rows)


def _remark(point: Document) -> str:
    words = point["status"].replace("_", " ") + (f": {point['reason']}" if point["reason"] else "")
    change = point["correction"]
    return f"{words}; corrected by {change['by']}" if change else words


def _power_law(result: Document) -> str:
    if not (law := result["power_law"]):
        return f"There is no power law: {result['power_law_reason']}."
    return (
        f"The power law through {law['points']} readings is 2b = 1 mm·(N/"
        f"{wording.count(law['cycles_at_1_mm'])})ᵖ, with p = {law['exponent']:.3f} and r² = "
        f"{law['r_squared']:.3f} in logarithms. Its slope at 1.5 mm is "
        f"{1e6 * law['slope_at_1_5_mm_mm_per_cycle']:.3g} nm per cycle"
        f"{', extrapolated beyond the readings' * law['slope_extrapolated']}."
    )
