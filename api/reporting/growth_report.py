"""The report of `growth`."""

from collections.abc import Iterator

from api.analysis.crack_setup import GEOMETRIES
from api.analysis.summaries import SIMULATED_TABLE, growth_summary
from api.document import Document
from api.reporting.canvas import BLUE, COLOURS, literal, new_axes, whole_numbers
from api.reporting.parts import (
    Fact,
    Facts,
    Field,
    Figure,
    Heading,
    Part,
    Report,
    Table,
    Text,
    worded,
)
from api.reporting.rate_figure import paris_facts, paris_table, rate_figure, rate_table

_GIVEN = {
    "width_mm": "Width (mm)",
    "thickness_mm": "Thickness (mm)",
    "diameter_mm": "Diameter (mm)",
    "stress_range_mpa": "Stress range (MPa)",
    "force_range_n": "Force range (N)",
    "aspect_ratio": "Aspect ratio, a/b",
    "theta_deg": "θ (degrees)",
    "bending_to_torsion": "Bending over torsion",
}
_NOTCH = {"radius_mm": "Notch radius (mm)", "depth_mm": "Notch depth (mm)"}
_METHODS = {"secant": "secant method", "polynomial": "7-point incremental polynomial"}


def growth_report(found: Document) -> Report:
    specimen = GEOMETRIES.get(found["geometry"], "no geometry")
    return Report(
        f"Crack growth: {found['source']}",
        list(_parts(found)),
        f"{specimen[0].upper()}{specimen[1:]} · {_METHODS[found['method']]}",
        [Text(SIMULATED_TABLE, "warning")] if found["simulated"] else [],
        found["simulated"],
    )


def _parts(found: Document) -> Iterator[Part | None]:
    symbol, specimens = found["length"], found["specimens"]
    rows = [{"specimen": s["specimen"], **row} for s in specimens for row in s["rates"]]
    yield Heading("Summary")
    yield Text(" ".join(growth_summary(found, worded)))
    yield from (Text(warning, "warning") for warning in found["warnings"])
    yield _curves(specimens, symbol)
    yield Heading("Growth rate")
    yield rate_figure(rows, found["paris"], symbol)
    if found["paris"]:
        yield paris_table(found["paris"])
        yield paris_facts(found["paris"])
    yield rate_table(rows, symbol)
    yield Heading("Specimens")
    yield _scatter(found["scatter"], symbol)
    yield from _specimen_tables(found)
    yield Heading("What was read")
    labels = _GIVEN | (_NOTCH if found["geometry"] == "notch" else {})
    if given := [Fact(labels[k], value, "g") for k, value in found["given"].items() if k in labels]:
        yield Facts("given", given)
    yield from (Text(note, "quiet") for note in (found["understood"], *found["notes"]))
    fields = (
        Field("specimen", "Specimen"),
        Field("cycles", "Cycles", ",.0f"),
        Field("length_mm", f"{symbol} (mm)", ".3f"),
    )
    readings = [{"specimen": s["specimen"], **point} for s in specimens for point in s["curve"]]
    yield Table("readings", "The readings, as understood.", fields, readings)


def _curves(specimens: list[Document], symbol: str) -> Figure:
    axes = new_axes("Cycles, N", f"Crack length, {symbol} (mm)")
    few = len(specimens) <= len(COLOURS)
    for at, specimen in enumerate(specimens):
        x, y = ([point[key] for point in specimen["curve"]] for key in ("cycles", "length_mm"))
        style: Document = {"color": COLOURS[at]} if few else {"color": BLUE, "alpha": 0.55}
        dots = "o" if few and len(x) < 200 else ""
        axes.plot(x, y, marker=dots, ms=3, lw=0.8, label=literal(specimen["specimen"]), **style)
    if few and len(specimens) > 1:
        axes.legend(loc="upper left", fontsize=9, edgecolor="none")
    axes.xaxis.set_major_formatter(whole_numbers())
    return Figure("curves", f"Crack length against cycles. Specimens: {len(specimens)}.", axes)


def _scatter(scatter: Document, symbol: str) -> Table | None:
    span = f"Cycles from {symbol} = {scatter['from_mm']:g} to {scatter['to_mm']:g} mm"
    labels = {"cycles": span, "m": "m of each specimen", "log10_c": "log10 C of each specimen"}
    rows = [{"quantity": label, **scatter[key]} for key, label in labels.items() if scatter[key]]
    measures = ("mean", "standard_deviation", "median", "minimum", "maximum")
    fields = (
        Field("quantity", "Quantity"),
        Field("count", "Specimens", ".0f"),
        *(Field(key, key.replace("_", " ").capitalize(), ",.4g") for key in measures),
    )
    return Table("scatter", "Scatter between specimens.", fields, rows) if rows else None


def _specimen_tables(found: Document) -> Iterator[Table]:
    rows = [
        specimen
        | (specimen["paris"] or {})
        | {key: (specimen["power_law"] or {}).get(key) for key in ("cycles_at_1_mm", "exponent")}
        | {key: (specimen.get(key) or {}).get("cycles") for key in ("life", "remaining_life")}
        for specimen in found["specimens"]
    ]
    start, end = (f"{found['scatter'][key]:g}" for key in ("from_mm", "to_mm"))
    lives = (
        Field("n_0_5", "N0.5 (cycles)", ",.0f"),
        Field("n_initiation", "Ni (cycles)", ",.0f"),
        Field("cycles_to_length", f"Cycles at {end} mm", ",.0f"),
        Field("expected_cycles", f"Expected at {end} mm, by its trend", ",.0f"),
        Field("life", f"{start} to {end} mm, by the pooled law", ",.0f"),
        Field("remaining_life", "Remaining, by the pooled law", ",.0f"),
    )
    laws = (
        Field("c", "C (mm/cycle)", ".3e"),
        Field("m", "m", ".3f"),
        Field("m_low", "m, lower 95 %", ".3f"),
        Field("m_high", "m, upper 95 %", ".3f"),
        Field("cycles_at_1_mm", "N1 (cycles)", ",.4g"),
        Field("exponent", "p", ".3f"),
    )
    fitted = f"Each specimen's own fits. The power law is {found['length']} = 1 mm·(N/N1)ᵖ."
    for name, caption, fields in (
        ("lives", "Each specimen's lives.", lives),
        ("laws", fitted, laws),
    ):
        if filled := [f for f in fields if any(row.get(f.key) is not None for row in rows)]:
            yield Table(name, caption, (Field("specimen", "Specimen"), *filled), rows)
