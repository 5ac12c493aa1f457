"""Numbers and results in plain words, for the terminal and the report alike."""

from api.document import Document
from lifecalc import METHODS
from lifecalc.initiation import MODELS

LIVES = {
    "n_0_5": ("N0.5", "surface crack of 0.5 mm"),
    "n_initiation": ("Ni", "crack initiation"),
    "n_failure": ("Nr", "a tip at the notch edge"),
}
_BASES = {
    "between_readings": "between two readings",
    "extrapolated": "extrapolated",
    "fracture": "at fracture",
    "run_out": "run-out",
    "unknown": "not known",
}


def count(cycles: float | None) -> str:
    if cycles is None:
        return "–"
    return f"{cycles:,.0f}" if cycles < 1e12 else f"{cycles:.2e}"


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    if minutes < 48 * 60:
        return f"{minutes // 60} h {minutes % 60} min" if minutes >= 60 else f"{minutes} min"
    return f"{minutes / 1440:,.1f} days"


def cycles_run(result: Document) -> str:
    low, high = result["cycles"], result["cycles_max"]
    if low == high:
        return count(low)
    return f"at least {count(low)}" if high is None else f"{count(low)} to {count(high)}"


def interval(life: Document) -> str:
    if life["low"] is None:
        return ""
    if life["high"] is None:
        return f"over {count(life['low'])}"
    return f"{count(life['low'])} to {count(life['high'])}"


def basis(life: Document) -> str:
    return _BASES[life["basis"]] + (f": {life['note']}" if life["note"] else "")


def comparisons(document: Document) -> list[Document]:
    """A row for each method, with each model's life and Ni/Np where both are known."""
    measured = document.get("n_initiation")
    return [
        {
            "method": name,
            "title": METHODS[name].title,
            "reason": lives.get("reason", ""),
            "models": [
                {
                    "model": model,
                    "title": title,
                    "life": lives[model],
                    "ratio": measured / lives[model] if measured and lives[model] else None,
                }
                for model, title in MODELS.items()
            ],
        }
        for name, lives in (document["predictions"] or {}).items()
    ]


def verdict(ratio: float) -> str:
    side = "safe" if ratio >= 1 else "unsafe"
    return f"{'within' if 0.5 <= ratio <= 2 else 'beyond'} 2×, {side}"


def summary(result: Document) -> list[str]:
    """The test in a few sentences."""
    marks = len(result["beachmarks"])
    marked = f" and {marks} beach mark{'s' * (marks > 1)}" if marks else ""
    sentences = [f"{result['message']} The specimen had {cycles_run(result)} cycles{marked}."]
    for name, event in (("n_0_5", "was 0.5 mm long"), ("n_initiation", "had initiated")):
        label = LIVES[name][0]
        if result[name] is None:
            sentences.append(f"There is no {label}: {result[f'{name}_reason']}.")
        else:
            sentences.append(f"The crack {event} after {count(result[name])} cycles ({label}).")
    if result["predictions"] is None:
        return [*sentences, f"There is no prediction: {result['predictions_reason']}."]
    rows = {row["method"]: row for row in comparisons(result)}
    for row in (rows["esed"], rows["tcd"]):
        lives = [
            f"{count(model['life'])} cycles by {model['title']}"
            + (f" ({1 / model['ratio']:.2f} times Ni)" if model["ratio"] else "")
            for model in row["models"]
            if model["life"]
        ]
        if lives:
            sentences.append(f"{row['title']} predicts {' and '.join(lives)}.")
    ratios = [model["ratio"] for row in rows.values() for model in row["models"] if model["ratio"]]
    if ratios:
        within, unsafe = sum(0.5 <= r <= 2 for r in ratios), sum(r < 1 for r in ratios)
        sentences.append(
            f"Predictions within a factor of 2 of Ni: {within} of {len(ratios)}. "
            f"Longer than Ni, and so on the unsafe side: {unsafe}."
        )
    return sentences
