"""A campaign's tables."""

from collections.abc import Sequence
from dataclasses import replace

from api.document import Document
from api.reporting.parts import Field, Table
from api.wording import LIVES, count
from lifecalc import METHODS
from lifecalc.initiation import MODELS

_SPECIMEN, _LOADING = Field("specimen", "Specimen"), Field("loading", "Loading")
_KIND = Field("marked", "Marked", shown=False), Field("simulated", "Simulated", shown=False)
_SHORT_MODELS = {"cm": "CM", "swt": "SWT"}


def _table(name: str, caption: str, fields: Sequence[Field], rows: Sequence[Document]) -> Table:
    """A column that is empty throughout stays in the files, and leaves the page."""
    filled = {key for row in rows for key, value in row.items() if value not in (None, "")}
    shown = [replace(field, shown=field.shown and field.key in filled) for field in fields]
    return Table(name, caption, shown, rows)


def specimens(tests: Sequence[Document]) -> Table:
    fields = (
        _SPECIMEN,
        _LOADING,
        Field("diameter_mm", "D (mm)", "g"),
        Field("amplitude_mpa", "σa (MPa)", ".1f"),
        Field("mean_mpa", "σm (MPa)", ".1f"),
        Field("local_amplitude_mpa", "Local σa (MPa)", ",.0f"),
        *(Field(name, f"{label} (cycles)", ",.0f") for name, (label, _) in LIVES.items()),
        Field("n_0_5_over_n_failure", "N0.5/Nr", ".2f"),
        Field("remark", "Remark"),
        Field("counts", "In the statistics", shown=False),
        *_KIND,
        *(
            Field(f"{name}_runout", f"Run-out before {label} (cycles)", ",.0f", False)
            for name, (label, _) in LIVES.items()
        ),
    )
    rows = [
        test | {"remark": _remark(test)} | {f"{k}_runout": n for k, n in test["runouts"].items()}
        for test in tests
    ]
    return _table("specimens", "The tests. σa and σm are nominal bending stresses.", fields, rows)


def _remark(test: Document) -> str:
    remarks = [kind for kind in ("simulated", "marked") if test[kind]]
    remarks += ["left out"] * (not test["counts"]) + [test["state"]] * (test["state"] != "finished")
    if test["runouts"]:
        remarks.append(f"run-out at {count(max(test['runouts'].values()))}")
    return ", ".join(remarks)


def readings(tests: Sequence[Document]) -> Table:
    fields = Field("cycles", "Cycles", ",.0f"), Field("surface_length_mm", "2b (mm)", ".3f")
    rows = [
        {key: test[key] for key in ("specimen", "marked", "simulated")}
        | {"cycles": point["cycles"], "surface_length_mm": point["length_mm"]}
        for test in tests
        for point in test["curve"]
    ]
    return Table("curves", "Every reading of a crack.", (_SPECIMEN, *fields, *_KIND), rows)


def sn_fits(fits: Sequence[Document]) -> Table:
    fields = (
        Field("life", "Life"),
        Field("stress", "Stress"),
        _LOADING,
        Field("tests", "Tests", ".0f"),
        Field("slope_k", "k", ".2f"),
        Field("slope_k_low", "k, lower 95 %", ".1f"),
        Field("slope_k_high", "k, upper 95 %", ".1f"),
        Field("intercept_log10_n", "A", ".2f"),
        Field("scatter_log10_n", "s", ".3f"),
        Field("scatter_index", "Tσ", ".2f"),
        Field("band_index", "Width of the band, in stress", ".2f", shown=False),
        Field("slope_k_reason", "Why there is no fit"),
    )
    caption = (
        "The lines log10 N = A − k·log10 S, by maximum likelihood. s is the scatter of log10 N, "
        "and Tσ the stress at 10 % survival over that at 90 %."
    )
    return _table("sn", caption, fields, [fit | {"life": LIVES[fit["life"]][0]} for fit in fits])


def life_shares(rows: Sequence[Document]) -> Table:
    measures = (Field(key, key.capitalize(), ".2f") for key in ("minimum", "mean", "maximum"))
    return Table(
        "life-share", "N0.5/Nr.", (_LOADING, Field("count", "Tests", ".0f"), *measures), rows
    )


def ratios(summary: Document) -> Table | None:
    rows = [
        {"method": METHODS[method].title, "model": _SHORT_MODELS[model], **each}
        for method, models in summary.items()
        for model, each in models.items()
        if each["count"]
    ]
    measures = ("minimum", "maximum", "mean", "standard_deviation", "mean_deviation")
    fields = (
        Field("method", "Method"),
        Field("model", "Model"),
        Field("count", "Tests", ".0f"),
        *(Field(key, key.replace("_", " ").capitalize(), ".2f") for key in measures),
        Field("within_factor_2_share", "Within 2×", ".0%"),
        Field("conservative_share", "Safe", ".0%"),
    )
    caption = "Ni/Np, measured over predicted. A ratio of 1 or more is safe."
    return Table("ratios", caption, fields, rows) if rows else None


def predictions(tests: Sequence[Document]) -> Table:
    pairs = [(method, model) for method in METHODS for model in MODELS]
    lives = (Field(f"{m}_{k}", f"{METHODS[m].title}, {_SHORT_MODELS[k]}", ",.0f") for m, k in pairs)
    rows = [
        test | {f"{m}_{k}": test["predictions"][m][k] for m, k in pairs}
        for test in tests
        if test["predictions"]
    ]
    fields = _SPECIMEN, Field("n_initiation", "Ni", ",.0f"), *lives, *_KIND
    return _table("predictions", "Measured and predicted lives, in cycles.", fields, rows)


def angles(rows: Sequence[Document]) -> Table:
    fields = (
        _SPECIMEN,
        _LOADING,
        Field("diameter_mm", "D (mm)", "g"),
        Field("angle_deg", "Measured (°)", ".1f"),
        Field("predicted_angle_deg", "Predicted (°)", ".1f"),
        Field("published_angle_deg", "Published prediction (°)", ".1f"),
    )
    return _table("angles", "The young crack's angle.", fields, rows)


def sources(tests: Sequence[Document]) -> Table:
    fields = (
        _SPECIMEN,
        Field("place", "From"),
        Field("k_surface", "k surface", ".3f"),
        Field("k_line", "k line", ".3f"),
        Field("factors_from", "Factors from"),
        Field("short_sha256", "Journal, SHA-256 begins"),
        Field("journal_sha256", "Journal, SHA-256", shown=False),
    )
    rows = [
        test
        | {key: (test["factors"] or {}).get(key) for key in ("k_surface", "k_line")}
        | {"place": test["source"].replace("\\", "/").rpartition("/")[2]}
        | {"short_sha256": test.get("journal_sha256", "")[:16]}
        for test in tests
    ]
    return _table("sources", "Where each test, and its stress factors, came from.", fields, rows)
