"""The parts of a test's report that set its predictions against what was measured."""

from collections.abc import Iterator

from api import wording
from api.document import Document
from api.record import Record
from api.reporting.parts import Fact, Facts, Field, Figure, Heading, Part, Picture, Table, Text
from api.reporting.predicted_figures import local_loops, predicted_against_measured
from api.reporting.predicted_frame import predicted_frame

_FIELDS = (
    Field("method", "Method"),
    Field("model", "Model"),
    Field("predicted_cycles", "Np (cycles)", ",.0f"),
    Field("ratio", "Ni/Np", ".2f"),
    Field("marks_share", "Marks' share of the damage", ".0%"),
    Field("remark", "Remark"),
)


def prediction_parts(record: Record, result: Document) -> Iterator[Part | None]:
    yield Heading("Prediction")
    if result["predictions"]:
        yield from _lives(record, result)
    else:
        reason = result["predictions_reason"]
        yield Text(f"There is no prediction, and no local hysteresis loop: {reason}.")
    yield from _crack(record, result)


def _crack(record: Record, result: Document) -> Iterator[Part]:
    seen, expected, factors = result["crack"], result["predicted_crack"], result["factors"]
    facts = [Fact("Measured angle (degrees)", seen and seen["angle_deg"], ".1f")]
    if expected:
        facts.append(Fact("Predicted angle (degrees)", expected["angle_deg"], ".1f"))
        facts.append(Fact("Predicted site", expected["where"]))
    else:
        facts.append(Fact("Predicted angle", f"none: {result['predicted_crack_reason']}"))
    if factors:
        facts += [Fact(name, factors[name], ".3f") for name in ("k_surface", "k_line")]
        facts.append(Fact("Their source", factors["note"]))
    yield Facts("crack", facts)
    if (image := predicted_frame(record, result)) is not None:
        caption = "The last picture, with the predicted path dashed and its site ringed."
        yield Picture("predicted-path", caption, image)


def _lives(record: Record, result: Document) -> Iterator[Part]:
    shares = (result["marks_damage"] or {}).get("share", {})
    rows = [
        {
            "method": row["title"],
            "model": model["title"],
            "predicted_cycles": model["life"],
            "ratio": model["ratio"],
            "marks_share": shares.get(row["method"], {}).get(model["model"]),
            "remark": wording.verdict(model["ratio"])
            if model["ratio"]
            else row["reason"] * (model["life"] is None),
        }
        for row in wording.comparisons(result)
        for model in row["models"]
    ]
    fields = [field for field in _FIELDS if shares or field.key != "marks_share"]
    yield Table("predictions", "Predicted initiation lives.", fields, rows)
    yield Text(" ".join(result["prediction_notes"]), "quiet")
    if loops := local_loops(record.loaded):
        block = ", for the block with the largest amplitude" * (len(record.loaded.plan.blocks) > 1)
        caption = "Dotted lines are the first loading. TCD stays elastic."
        yield Figure("loop", f"The local hysteresis loop at the notch{block}. {caption}", loops)
    if lives := predicted_against_measured(result):
        caption = "Filled symbols are Coffin-Manson and open ones SWT. The band is a factor of 2."
        yield Figure("predicted", f"Predicted against measured life. {caption}", lives)
