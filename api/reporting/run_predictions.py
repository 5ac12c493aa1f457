"""The parts of a test's report that set its predictions against what was measured."""

from collections.abc import Iterator

from api import wording
from api.document import Document
from api.record import Record
from api.reporting.parts import Field, Figure, Heading, Part, Table, Text
from api.reporting.predicted_figures import local_loops, predicted_against_measured

_FIELDS = (
    Field("method", "Method"),
    Field("model", "Model"),
    Field("predicted_cycles", "Np (cycles)", ",.0f"),
    Field("ratio", "Ni/Np", ".2f"),
    Field("remark", "Remark"),
)


def prediction_parts(record: Record, result: Document) -> Iterator[Part | None]:
    yield Heading("Prediction")
    if not result["predictions"]:
        reason = result["predictions_reason"]
        yield Text(f"There is no prediction, and no local hysteresis loop: {reason}.")
        return
    rows = [
        {
            "method": row["title"],
            "model": model["title"],
            "predicted_cycles": model["life"],
            "ratio": model["ratio"],
            "remark": wording.verdict(model["ratio"])
            if model["ratio"]
            else row["reason"] * (model["life"] is None),
        }
        for row in wording.comparisons(result)
        for model in row["models"]
    ]
    yield Table("predictions", "Predicted initiation lives.", _FIELDS, rows)
    yield Text(" ".join(result["prediction_notes"]), "quiet")
    if loops := local_loops(record.loaded):
        block = ", for the block with the largest amplitude" * (len(record.loaded.plan.blocks) > 1)
        caption = "Dotted lines are the first loading. TCD stays elastic."
        yield Figure("loop", f"The local hysteresis loop at the notch{block}. {caption}", loops)
    if lives := predicted_against_measured(result):
        caption = "Filled symbols are Coffin-Manson and open ones SWT. The band is a factor of 2."
        yield Figure("predicted", f"Predicted against measured life. {caption}", lives)
