"""The report of `sn`."""

from collections.abc import Iterator

from api.analysis.summaries import SIMULATED_TABLE, sn_summary
from api.document import Document
from api.reporting.canvas import literal
from api.reporting.parts import Fact, Facts, Field, Figure, Heading, Part, Report, Table, Text
from api.reporting.sn_figures import probit_diagram, sn_diagram, strain_diagram
from lifecalc.files.units import split_unit

_STRAIN_CONSTANTS = {
    "e_mpa": "E (MPa)",
    "sigma_f_mpa": "σf′ (MPa)",
    "b": "b",
    "epsilon_f": "εf′",
    "c": "c",
    "k_prime_mpa": "K′ (MPa)",
    "n_prime": "n′",
}


def sn_report(found: Document) -> Report:
    banners = [Text(SIMULATED_TABLE, "warning")] if found["simulated"] else []
    subtitle = f"{sum(test['tested'] for test in found['tests']):,} tests"
    title = f"Fatigue strength: {found['source']}"
    return Report(title, list(_parts(found)), subtitle, banners, found["simulated"])


def _parts(found: Document) -> Iterator[Part | None]:
    name = split_unit(found["stress_header"])[0].replace("_", " ")
    label = f"{name[:1].upper() if name.isascii() else name[:1]}{name[1:]}"
    label += f" ({found['stress_unit'] or 'unit not stated'})"
    has_lives = found["tests"][0]["cycles"] is not None
    yield Heading("Summary")
    yield Text(" ".join(sn_summary(found)))
    yield from (Text(warning, "warning") for warning in found["warnings"])
    if has_lives:
        yield Heading("S-N line")
        yield Figure("sn", "Lives by stress level.", sn_diagram(found, literal(label, 60)))
    if found["slope_k"]:
        yield from _line(found, label)
    if found["fatigue_limit"]:
        yield from _limit(found["fatigue_limit"], label)
    if fit := found.get("strain_life"):
        yield Heading("Strain-life")
        yield Figure("strain-life", "Strain amplitude against life.", strain_diagram(found))
        yield _strain_table(fit)
    yield Heading("What was read")
    yield from (Text(note, "quiet") for note in (found["understood"], *found["notes"]))
    fields = (
        Field("specimen", "Specimen"),
        Field("stress", label, ",.6g"),
        Field("cycles", "Cycles", ",.0f", shown=has_lives),
        Field("tested", "Tested", ".0f", shown=not has_lives),
        Field("failed", "Failed", ".0f"),
    )
    yield Table("tests", "The tests, as understood.", fields, found["tests"])


def _line(found: Document, label: str) -> Iterator[Part]:
    fits = found["least_squares"]
    plain = {name: fits[name] and fits[name]["slope_k"] for name in ("failures", "finite_zone")}
    facts = [
        Fact("Slope, k", found["slope_k"], ".3f"),
        Fact("k, lower 95 % limit", found["slope_k_low"], ".3f"),
        Fact("k, upper 95 % limit", found["slope_k_high"], ".3f"),
        Fact("A, in log10 N = A − k·log10 S", found["intercept_log10_n"], ".4f"),
        Fact("Scatter of log10 N", found["scatter_log10_n"], ".4f"),
        Fact("Scatter index in life, 10 to 90 %", found["scatter_index_n"], ".3f"),
        Fact("Scatter index in stress, Tσ", found["scatter_index"], ".3f"),
        Fact("Width of the band, in stress", found["band_index"], ".3f"),
        Fact("k by least squares on failures", plain["failures"], ".3f"),
        Fact("The same, above every run-out", plain["finite_zone"], ".3f"),
    ]
    yield Facts("line", facts)
    fields = (
        Field("stress", label, ",.4g"),
        Field("cycles_95", "95 % survive (cycles)", ",.0f"),
        Field("cycles_50", "Median (cycles)", ",.0f"),
        Field("cycles_5", "5 % survive (cycles)", ",.0f"),
    )
    yield Table("band", "The line, and its band at 95 % confidence.", fields, found["band"])


def _limit(limit: Document, label: str) -> Iterator[Part]:
    yield Heading("Fatigue limit")
    caption = "The share that fails at each level, with the fitted probits."
    yield Figure("probit", caption, probit_diagram(limit, literal(label, 60)))
    rows = [
        {"distribution": name, "failing": share}
        | {f"stress{end}": fit[key + end] for end in ("", "_low", "_high")}
        for name, fit in (("Normal", limit), ("Log-normal", limit["log_normal"]))
        for key, share in (("stress_50", "50 %"), ("stress_1_ppm", "1 ppm"))
    ]
    fields = (
        Field("distribution", "Distribution"),
        Field("failing", "Failing"),
        Field("stress", label, ",.4g"),
        Field("stress_low", "Lower 95 % limit", ",.4g"),
        Field("stress_high", "Upper 95 % limit", ",.4g"),
    )
    yield Table("fatigue-limit", "The fatigue limit.", fields, rows)


def _strain_table(fit: Document) -> Table:
    rows = [
        {"constant": label, "value": fit[key], "life_on_amplitude": fit["life_on_amplitude"][key]}
        for key, label in _STRAIN_CONSTANTS.items()
    ]
    fields = (
        Field("constant", "Constant"),
        Field("value", "Amplitude regressed on life", ",.5g"),
        Field("life_on_amplitude", "Life regressed on amplitude", ",.5g"),
    )
    caption = f"Strain-life constants. The plastic fits take {fit['plastic_tests']} tests."
    return Table("strain-life", caption, fields, rows)
