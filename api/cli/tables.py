"""Documents as tables for a person at a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from api import wording
from api.cli.output import printable
from api.document import Document
from api.wording import count
from lifecalc import METHODS
from lifecalc.initiation import MODELS


def say(text: str, style: str = "", console: Console | None = None) -> None:
    """Long lines are left to the terminal, so that a path can be copied whole."""
    (console or Console()).print(Text(printable(text), style), soft_wrap=True)


def table(
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    words: Sequence[int] = (0,),
    console: Console | None = None,
) -> None:
    """The columns listed in `words` hold text; the rest hold numbers."""
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        grid.add_column(header, justify="left" if index in words else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    say(f"\n{title}", "bold", console)
    (console or Console()).print(grid)


def show_check(checked: Document, console: Console | None = None) -> None:
    say(f"{checked['specimen']} ({checked['material']}): the plan is accepted.", "bold", console)
    blocks = list(enumerate(checked["blocks"], start=1))
    table(
        "Forces",
        ("Block", "Cycles", "Hz", "Mean ± amplitude, N", "Valley, N", "Peak, N", "R"),
        (
            (
                str(number),
                f"{b['times']:,} × " * (b["times"] > 1) + count(b["cycles"]),
                f"{b['frequency_hz']:g}",
                _swing(b, "{}_n"),
                f"{b['valley_n']:,.1f}",
                f"{b['peak_n']:,.1f}",
                decimals(b["load_ratio"], 3),
            )
            for number, b in blocks
        ),
        console=console,
    )
    keys = (("moment_{}_n_mm", 1000), ("torque_{}_n_mm", 1000), ("{}_mpa", 1), ("shear_{}_mpa", 1))
    table(
        "Moments and nominal stresses",
        ("Block", "Bending, N·m", "Torque, N·m", "Bending, MPa", "Shear, MPa"),
        ((str(number), *(_swing(b, *key) for key in keys)) for number, b in blocks),
        console=console,
    )
    if checked["beachmarks"]:
        table(
            "Beach-mark overloads, on the highest block",
            ("At 2b, mm", "Range raised, %", "Cycles", "Peak, N", "Peak, MPa"),
            (
                (
                    f"{m['length_mm']:g}",
                    *(count(m[key]) for key in ("raise_percent", "cycles", "peak_n", "peak_mpa")),
                )
                for m in checked["beachmarks"]
            ),
            console=console,
        )
    _predictions(checked, console)
    say(f"\nForce limit: {checked['force_limit_n']:,.0f} N.", console=console)
    say(f"Duration, to the last cycle: {wording.duration(checked['duration_s'])}.", console=console)
    _warnings(checked, console)


def show_result(result: Document) -> None:
    simulated = " (simulated)" if result["simulated"] else ""
    style = "bold red" if result["state"] == "faulted" else "bold"
    say(f"\n{result['specimen']}{simulated}: {result['state']}. {result['message']}", style)
    unloaded = " The specimen is unloaded." if result["unloaded"] else ""
    say(
        f"Cycles: {wording.cycles_run(result)}. Beach marks: {len(result['beachmarks'])}.{unloaded}"
    )
    table(
        "Measured life",
        ("", "Cycles", "Interval", "Basis"),
        (
            (
                wording.LIVES[name][0],
                count(result[name]),
                wording.interval(life),
                wording.basis(life),
            )
            for name, life in result["lives"].items()
        ),
        words=(0, 3),
    )
    _predictions(result)
    _warnings(result)
    say(f"\nReport: {result['report'] or result['report_reason']}", "bold")
    if result["state"] in ("faulted", "stopped", "interrupted"):
        say(f'To carry on: beachmark resume "{result["folder"]}"')


def show_predictions(document: Document) -> None:
    specimens = document["specimens"]
    predicted = [specimen for specimen in specimens if specimen["predictions"]]
    for model, title in MODELS.items() if predicted else ():
        table(
            f"{title}: predicted cycles, {document['material']}",
            ("Specimen", "Measured", *(method.title for method in METHODS.values())),
            (
                [s["specimen"], count(s["n_initiation"])]
                + [count(lives[model]) for lives in s["predictions"].values()]
                for s in predicted
            ),
        )
    figures = ("minimum", "maximum", "mean", "standard_deviation", "mean_deviation")
    if rows := [
        (
            f"{METHODS[method].title}, {model.upper()}",
            *(decimals(found[key], 2) for key in figures),
            *(f"{found[key]} of {found['count']}" for key in ("within_factor_2", "conservative")),
        )
        for method, models in document["summary"].items()
        for model, found in models.items()
        if found["count"]
    ]:
        headers = ("Method", "Min", "Max", "Mean", "SD", "Mean dev.", "Within 2×", "Safe side")
        table("Measured over predicted life, Ni/Np", headers, rows)
    say("")
    for specimen in specimens:
        reasons = [lives.get("reason") for lives in (specimen["predictions"] or {}).values()]
        for reason in dict.fromkeys(filter(None, [specimen.get("predictions_reason"), *reasons])):
            say(f"{specimen['specimen']}: {reason}.")
    show_notes(document)


def _predictions(document: Document, console: Console | None = None) -> None:
    if document["predictions"] is None:
        say(f"\nNo predicted life: {document['predictions_reason']}.", console=console)
        return
    rows = wording.comparisons(document)
    table(
        "Predicted life to initiation"
        + " (Ni/Np in brackets)" * bool(document.get("n_initiation")),
        ("Method", *MODELS.values()),
        (
            [row["title"]]
            + [
                count(m["life"]) + (f" ({m['ratio']:.2f})" if m["ratio"] else "")
                for m in row["models"]
            ]
            for row in rows
        ),
        console=console,
    )
    reasons = dict.fromkeys(f"{row['reason']}." for row in rows if row["reason"])
    say(" ".join([*document["prediction_notes"], *reasons]), "dim", console)


def _warnings(document: Document, console: Console | None = None) -> None:
    for warning in document["warnings"]:
        say(f"Warning: {warning}", "yellow", console)


def show_notes(document: Document) -> None:
    for note in document["notes"]:
        say(note, "dim")


def _swing(block: Document, key: str, per: float = 1) -> str:
    return f"{block[key.format('mean')] / per:,.1f} ± {block[key.format('amplitude')] / per:,.1f}"


def decimals(value: float | None, digits: int) -> str:
    return "–" if value is None else f"{value:.{digits}f}"
