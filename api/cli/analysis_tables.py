"""The analyses as tables for a person at a terminal."""

from collections.abc import Sequence

from api.analysis.summaries import campaign_summary, growth_summary, sn_summary
from api.cli.tables import say, show_result, table
from api.document import Document

_MOST_ROWS = 40


def _cell(value: object, form: str) -> str:
    return "–" * bool(form) if value is None else format(value, form)


def _rows(title: str, columns: dict[str, tuple[str, str]], rows: Sequence[Document]) -> None:
    """`columns` has each key's header and format. An empty column is not shown."""
    keys = [key for key in columns if any(row.get(key) not in (None, "") for row in rows)]
    cells = [[_cell(row.get(key), columns[key][1]) for key in keys] for row in rows[:_MOST_ROWS]]
    words = [at for at, key in enumerate(keys) if not columns[key][1]]
    if keys:
        table(title, [columns[key][0] for key in keys], cells, words)
    if len(rows) > _MOST_ROWS:
        say(f"… and {len(rows) - _MOST_ROWS:,} more. --json and the report have all.", "dim")


def _ending(found: Document, sentences: list[str]) -> None:
    say("\n" + "\n".join(sentences), "bold")
    if found["simulated"]:
        say("These data are simulated.", "yellow")
    for warning in found["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for note in filter(None, (found.get("understood"), *found["notes"])):
        say(note, "dim")
    if "report" in found:
        say(f"\nReport: {found['report']}", "bold")


def show_growth(found: Document) -> None:
    symbol, specimens = found["length"], found["specimens"]
    if len(specimens) == 1:
        key, name = ("da_dn", "a") if found["geometry"] else ("rate", symbol)
        columns = {
            "cycles": ("Cycles", ",.0f"),
            "length_mm": (f"{symbol}, mm", ".3f"),
            f"{key}_mm_per_cycle": (f"Rate of {name}, mm/cycle", ".3e"),
            "delta_k_mpa_sqrt_m": ("ΔK, MPa√m", ".2f"),
            "merged": ("Merged", "g"),
            "flag": ("Remark", ""),
        }
        rates = [row | {"merged": row["merged_readings"] or None} for row in specimens[0]["rates"]]
        _rows("Growth rates", columns, rates)
    columns = {
        "specimen": ("Specimen", ""),
        "c": ("C, mm/cycle", ".3e"),
        "m": ("m", ".3f"),
        "n_0_5": ("N0.5", ",.0f"),
        "n_initiation": ("Ni", ",.0f"),
        "exponent": ("Power", ".2f"),
        "cycles_to_length": (f"At {found['scatter']['to_mm']:g} mm", ",.0f"),
        "expected_cycles": ("By its trend", ",.0f"),
        "cycles": ("Remaining", ",.0f"),
    }
    parts = ("paris", "power_law", "remaining_life")
    rows = [s | {k: v for part in parts for k, v in (s.get(part) or {}).items()} for s in specimens]
    _rows("Specimens", columns, rows)
    _ending(found, growth_summary(found))


def show_sn(found: Document) -> None:
    columns = {
        "stress": (f"Stress, {found['stress_unit'] or 'as given'}", ",.4g"),
        "cycles_95": ("95 % survive", ",.0f"),
        "cycles_50": ("Median life", ",.0f"),
        "cycles_5": ("5 % survive", ",.0f"),
        "tested": ("Tested", "d"),
        "failed": ("Failed", "d"),
    }
    _rows("The S-N line, and its band at 95 % confidence", columns, found.get("band", []))
    _rows("Pass or fail", columns, (found["fatigue_limit"] or {}).get("levels", []))
    _ending(found, sn_summary(found))


def show_report(found: Document) -> None:
    if not found.get("campaign"):
        show_result(found)
        return
    columns = {
        "specimen": ("Specimen", ""),
        "loading": ("Loading", ""),
        "amplitude_mpa": ("σa, MPa", ".1f"),
        "n_0_5": ("N0.5", ",.0f"),
        "n_initiation": ("Ni", ",.0f"),
        "n_failure": ("Nr", ",.0f"),
        "left_out": ("Left out as", ""),
    }
    _rows("Tests", columns, found["specimens"])
    _ending(found, campaign_summary(found))
