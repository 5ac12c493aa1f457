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

_SITE = ("site_offset_mm", "angle_deg")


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
    if expected := checked["expected_cycles"]:
        spacing = f"the first pictures are {checked['first_interval_cycles']:,} cycles apart"
        say(f"For an expected life of {expected:,} cycles, {spacing}.", console=console)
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
    _sites_and_calibrated(specimens)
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
        reasons += [specimen.get(f"{key}_reason") for key in ("predictions", "calibrated")]
        for reason in dict.fromkeys(filter(None, reasons)):
            say(f"{specimen['specimen']}: {reason}.")
    show_notes(document)


def _sites_and_calibrated(specimens: list[Document]) -> None:
    if rows := [
        (
            s["specimen"],
            *(decimals(s["factors"][key], 3) for key in ("k_surface", "k_line")),
            s["factors"]["source"].replace("_", " "),
            *(decimals((s["predicted_crack"] or {}).get(key), 1) for key in _SITE),
        )
        for s in specimens
        if s["factors"]
    ]:
        headers = ("Specimen", "k_surface", "k_line", "From", "Site, mm", "Angle, °")
        table("Stress factors, and the predicted crack", headers, rows, words=(0, 3))
    if lives := [(s["specimen"], s["calibrated"]) for s in specimens if s.get("calibrated")]:
        table(
            "Calibrated life, with its 95 % prediction interval",
            ("Specimen", "Cycles", "From", "To", ""),
            (
                (
                    name,
                    *(count(life[key]) for key in ("cycles", "low", "high")),
                    " ".join(life["cautions"]),
                )
                for name, life in lives
            ),
            words=(0, 4),
        )


def crack_sentence(crack: Document) -> str:
    return f"The crack is predicted {crack['where']}, at an angle of {crack['angle_deg']:.1f}°."


def _predictions(document: Document, console: Console | None = None) -> None:
    if crack := document.get("predicted_crack"):
        measured = document.get("crack")
        beside = f" It was measured at {measured['angle_deg']:.1f}°." if measured else ""
        say(f"\n{crack_sentence(crack)}{beside}", console=console)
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
