"""Each result's facts and tables, which the terminal and the report both show."""

from dataclasses import dataclass, field
from pathlib import Path

from api.document import Document
from api.wording import duration
from lifecalc.multiaxial import CRITERIA

Column = tuple[str, str, str]
"""A key, its label and its format; with no format it is text."""


@dataclass(frozen=True)
class Listing:
    name: str
    title: str
    columns: list[Column]
    rows: list[Document]


@dataclass(frozen=True)
class Summary:
    """`facts` are a label, a value and its format."""

    title: str
    subtitle: str
    facts: list[tuple[str, str | float, str]]
    listings: list[Listing] = field(default_factory=list)


def rainflow_summary(found: Document) -> Summary:
    unit = f" ({found['unit']})" if found["unit"] else ""
    facts = _facts(
        found,
        ("total_cycles", "Cycles", ",.12g"),
        ("whole_cycles", "Whole cycles", ",d"),
        ("half_cycles", "Half cycles", ",d"),
        ("largest_range", f"Largest range{unit}", ".6g"),
        ("samples", "Samples", ",d"),
        ("minimum", f"Least{unit}", ".6g"),
        ("maximum", f"Greatest{unit}", ".6g"),
    )
    facts.append(("Residue", "closed, for a block" if found["repeat"] else "half cycles", ""))
    facts += [(f"Gate{unit}", found["gate"], ".6g")] * bool(found["gate"])
    edges, counts = found["matrix"]["range_edges"], found["matrix"]["counts"]
    rows = [
        {"from": edges[at], "to": edges[at + 1], "cycles": sum(row)}
        for at, row in enumerate(counts)
    ]
    columns = [
        ("from", f"Range from{unit}", ".4g"),
        ("to", "to", ".4g"),
        ("cycles", "Cycles", ",.1f"),
    ]
    ranges = _listing("ranges", "Cycles by range", columns, [row for row in rows if row["cycles"]])
    return Summary("Rainflow count", _names([found["file"]]), facts, ranges)


def damage_summary(found: Document) -> Summary:
    lives = [
        (f"{u.lower()}_to_failure", f"{u} to failure", ",.6g") for u in ("Repeats", "Hours", "km")
    ]
    facts = _facts(found, ("damage", "Damage of one repeat", ".4g"), *lives)
    if found["repeats_to_failure"] is None:
        facts.append(("Life", f"unlimited: {found['repeats_to_failure_reason']}", ""))
    facts += _facts(
        found,
        ("cycles_left", f"Cycles left at ±{found.get('then_amplitude_mpa', 0):g} MPa", ",.0f"),
        ("cycles_left_reason", "Cycles left: no end, for", ""),
        ("endurance_limit_mpa", "Endurance limit, amplitude (MPa)", ".1f"),
        ("damaged_endurance_limit_mpa", "The same after one repeat (MPa)", ".1f"),
        ("total_cycles", "Cycles in one repeat", ",.8g"),
        ("largest_amplitude_mpa", "Largest equivalent amplitude (MPa)", ".4g"),
    )
    facts += [("Rule", found["rule"].title(), ""), *_basis(found)]
    rows = [p | p.get("rosette", {}) | {"file": _names([p["file"]])} for p in found["parts"]]
    name = ("file", "File", "")
    mix = [name, ("damage_percent", "Share of damage (%)", ".1f"), *lives]
    rosette = [
        name,
        ("sigma_1_mpa", "Greatest σ1 (MPa)", ".1f"),
        ("sigma_2_mpa", "Least σ2 (MPa)", ".1f"),
        ("direction_deg", "Worst direction from gauge 1 (°)", ".1f"),
    ]
    listings = _listing("parts", "Each file alone, by Miner's rule", mix, rows * (len(rows) > 1))
    listings += _listing("rosette", "The rosette", rosette, [r for r in rows if "rosette" in r])
    return Summary("Damage and life", _names(found["files"]), facts, listings)


def programme_summary(found: Document) -> Summary:
    facts = _facts(
        found,
        ("service_repeats", "Repeats of the service load", ",.6g"),
        ("service_damage", "Their damage", ".4g"),
        ("damage_kept_percent", "Damage kept (%)", ".1f"),
        ("service_cycles", "Cycles in service", ",.0f"),
        ("omitted_cycles", "Left out", ",.0f"),
        ("omitted_damage_percent", "Their damage, added to the blocks (%)", ".2f"),
        ("cycles", "Cycles on the rig", ",d"),
        ("time_saved_percent", "Cycling time saved (%)", ".1f"),
    )
    times = {
        "cycling_s": "Cycling",
        "every_cycle_s": "Cycling with none left out",
        "duration_s": "On the rig, with ramps and pictures",
        "service_s": "In service",
    }
    facts += [(label, duration(found[key]), "") for key, label in times.items() if found[key]]
    columns = [
        ("cycles", "Cycles", ",d"),
        ("amplitude_mpa", "Amplitude (MPa)", ".1f"),
        ("mean_mpa", "Mean (MPa)", ".1f"),
        ("valley_n", "Valley (N)", ",.1f"),
        ("peak_n", "Peak (N)", ",.1f"),
        ("damage", "Damage", ".3g"),
    ]
    title = "Blocks of nominal stress" + f", run {found['rounds']} times" * (found["rounds"] > 1)
    blocks = _listing("blocks", title, columns, found["blocks"])
    return Summary("Rig programme", _names(found["files"]), facts + _basis(found), blocks)


def multiaxial_summary(found: Document) -> Summary:
    verdict = [
        ("value_mpa", "Value (MPa)", ",.2f"),
        ("safety_factor", "Safety factor", ".3f"),
        ("error_index_percent", "Error index (%)", ".2f"),
        ("life_cycles", "Life (cycles)", ",.0f"),
    ]
    facts = _facts(
        found | found.get("critical_plane", {}),
        ("worst_row", "Worst row", "d"),
        *verdict,
        ("limit_mpa", "Limit (MPa)", ",.2f"),
        ("limit_mpa_reason", "Limit", ""),
        ("fatigue_limit_load_factor", "Fatigue-limit load, over this load", ".4g"),
        ("fatigue_limit_amplitude_n", "Its amplitude (N)", ",.1f"),
        ("fatigue_limit_mean_n", "Its mean (N)", ",.1f"),
        ("k", "k", ".4g"),
        ("alpha", "α", ".4g"),
        ("hull", "Hull of the shear path", ""),
        ("theta_deg", "Critical plane's normal, θ from z (°)", ".1f"),
        ("phi_deg", "Critical plane's normal, φ from x (°)", ".1f"),
        ("shear_amplitude_mpa", "Its shear amplitude (MPa)", ",.2f"),
        ("normal_stress_mpa", "Its greatest normal stress (MPa)", ",.2f"),
        ("mean_mpa", "Mean (MPa)", ",.2f"),
        ("support_factor", "Support factor", ".3f"),
        ("error_index_mean_percent", "Error index of all rows, mean (%)", ".2f"),
        ("error_index_deviation_percent", "Its standard deviation (%)", ".2f"),
        ("points", "Points", ",d"),
    )
    if found["life_cycles"] is None and found.keys() & {"curve", "shear_curve"}:
        facts.append(("No life", found["life_cycles_reason"], ""))
    loads = [("row", "Row", "d"), ("name", "Name", "")]
    loads += [(f"{key}_mpa", label, ".4g") for key, label in _LOAD_LABELS.items()]
    loads += [("phase_deg", "Phase (°)", ".4g"), verdict[0], *verdict[2:]]
    points = [(key, key.replace("_", " ").title(), "d") for key in _POINT_LABELS]
    points += [("face", "Face", ""), *((f"{a}_mm", f"{a} (mm)", ".3f") for a in "xyz")]
    points += [("gradient_per_mm", "χ (1/mm)", ".3g"), ("support_factor", "Support", ".3f")]
    listings = _listing("loads", "Every load, in MPa", loads, found.get("rows", []))
    listings += _listing("worst", "The worst points", [*points, *verdict], found.get("worst", []))
    return Summary(
        f"Multiaxial fatigue: {CRITERIA[found['criterion']]}",
        _names(found["files"]),
        facts,
        listings,
    )


_LOAD_LABELS = {"sigma_a": "σa", "sigma_m": "σm", "tau_a": "τa", "tau_m": "τm"}
_POINT_LABELS = ("element", "node", "integration_point", "point", "cell")


def _facts(found: Document, *columns: Column) -> list[tuple[str, str | float, str]]:
    return [(label, found[key], form) for key, label, form in columns if found.get(key) is not None]


def _listing(name: str, title: str, columns: list[Column], rows: list[Document]) -> list[Listing]:
    """None of no rows, and without the columns that no row fills."""
    filled = [c for c in columns if any(row.get(c[0]) not in (None, "") for row in rows)]
    return [Listing(name, title, filled, rows)] if rows else []


def _basis(found: Document) -> list[tuple[str, str | float, str]]:
    curve, rule = found["curve"], found["mean_stress"]
    return [
        ("Curve", f"{curve['name']}; slope {curve['slope']:.3g}, on the {curve['takes']}", ""),
        ("Mean-stress rule", {"swt": "SWT", "none": "none"}.get(rule, rule.title()), ""),
        ("Kt", found["kt"], ".4g"),
    ]


def _names(files: list[str]) -> str:
    return ", ".join(Path(file).name for file in files[:5]) + ", …" * (len(files) > 5)
