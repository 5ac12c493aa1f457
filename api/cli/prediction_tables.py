"""The documents of `notch`, `kf`, `material` and `calibrate-life`, for a person at a terminal."""

from api.cli.tables import crack_sentence, say, show_notes, table
from api.document import Document
from api.forecast.wording import NOTCH_FACTS, calibration_summary
from api.wording import count


def show_notch(document: Document) -> None:
    table(
        f"Elastic stress over nominal {document['nominal_stress']} stress",
        ("", "Key", "Value"),
        (
            (label, key, "–" if document[key] is None else format(document[key], form))
            for key, label, form in NOTCH_FACTS
        ),
        words=(0, 1),
    )
    say(f"\n{crack_sentence(document)}")
    if document["k_line"] is None:
        say(f"There is no k_line: {document['k_line_reason']}.")
    _ending(document)


def show_kf(document: Document) -> None:
    found = {name: document[name] for name in ("peterson", "neuber") if document[name]}
    table(
        f"Fatigue notch factor for Kt = {document['kt']:g} and ρ = {document['radius_mm']:g} mm",
        ("Formula", "Material length, mm", "Kf"),
        ((name.title(), f"{by['length_mm']:.4f}", f"{by['kf']:.3f}") for name, by in found.items()),
    )
    say("")
    show_notes(document)


def show_material(document: Document) -> None:
    card = document["card"]
    table(
        f"{card['name']}: {'estimated' if document['estimated'] else 'fitted'} card",
        ("Key", "Value"),
        ((key, f"{value:g}") for key, value in card.items() if not isinstance(value, str)),
    )
    say("")
    _ending(document, "Save it with --out card.toml.")


def show_calibration(document: Document) -> None:
    table(
        "Each test, predicted from the others" + " (simulated)" * document["simulated"],
        ("Specimen", "Local, MPa", "Measured", "Predicted", "95 % interval", "Ni/Np"),
        (
            (
                row["specimen"],
                *(count(row[key]) for key in ("local_amplitude_mpa", "n_initiation", "cycles")),
                f"{count(row['low'])} to {count(row['high'])}",
                f"{row['n_initiation'] / row['cycles']:.2f}",
            )
            for row in document["specimens"]
        ),
    )
    say(f"\n{calibration_summary(document)}")
    _ending(document, "Save it with --out calibration.toml.")


def _ending(document: Document, unsaved: str = "") -> None:
    show_notes(document)
    paths = [document[key] for key in ("file", "picture", "vtu", "report") if key in document]
    for line in [f"Wrote {path}" for path in paths] or filter(None, [unsaved]):
        say(line)
