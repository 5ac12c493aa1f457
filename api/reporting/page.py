"""The report as one HTML page that needs nothing else."""

from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from api import wording
from api.document import Document
from api.dry_run import block_documents
from api.record import Record
from api.reporting.canvas import as_svg
from api.reporting.measured_figures import crack_curve, load_history
from api.reporting.pictures import pictures
from api.reporting.predicted_figures import local_loops, predicted_against_measured

_TEMPLATES = Environment(
    loader=PackageLoader("api"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(record: Record, result: Document) -> str:
    plots = {
        "curve": ("Surface crack length against cycles", crack_curve(result)),
        "load": ("Force against cycles", load_history(record.bursts)),
        "loop": ("Local stress against local strain", local_loops(record.loaded)),
        "lives": ("Predicted against measured life", predicted_against_measured(result)),
    }
    return _TEMPLATES.get_template("report.html").render(
        r=result,
        w=wording,
        loaded=record.loaded,
        plan_text=_without_secrets(record),
        blocks=block_documents(record.loaded.plan),
        settings=list(_settings(record)),
        figures={
            name: axes and as_svg(axes, label, record.simulated)
            for name, (label, axes) in plots.items()
        },
        pictures=pictures(record, result),
        started=record.entries["started"][0],
        rig=next((connection["name"] for connection in record.all("connected")), None),
        events=_events(record),
    )


def _without_secrets(record: Record) -> str:
    """A report is passed on, and a webhook's address is often its password."""
    webhook, text = record.loaded.plan.notify.webhook, record.loaded.text
    return text.replace(webhook, "(hidden)") if webhook else text


def _settings(record: Record) -> Iterator[tuple[str, str]]:
    """Every value in force, the defaults too."""
    tables = record.loaded.plan.model_dump(
        exclude={"blocks": True, "notify": True, "beachmarks": {"stages"}}
    )
    if not record.simulated:
        del tables["simulation"]
    tables["material"] = record.loaded.material.model_dump()
    for limits in record.all("limits"):
        tables["limits"]["force_n"] = round(limits["highest_n"], 1)
    for setup in record.all("setup"):
        tables["camera"] |= setup["optics"] or {}
    for connection in record.all("connected"):
        tables["connection"]["zero_offset_n"] = connection["zero_offset_n"]
    tables["stop"]["at_edge"] = record.loaded.plan.stops_at_edge
    for name, table in tables.items():
        yield name, _plain(table)


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{key} = {_nested(item)}" for key, item in value.items() if item is not None
        )
    if isinstance(value, list | tuple):
        return ", ".join(map(_plain, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def _nested(value: object) -> str:
    return f"({_plain(value)})" if isinstance(value, dict | list | tuple) else _plain(value)


def _events(record: Record) -> list[tuple[str, str]]:
    """Whatever broke the test's rhythm, in order."""
    words = {"resumed": "The test was resumed.", "continued": "The test was continued."}
    entries = [
        entry for kind in ("paused", "ended", "warning", *words) for entry in record.entries[kind]
    ]
    return [
        (entry.time_utc[:19].replace("T", " "), words.get(entry.kind) or entry.data["message"])
        for entry in sorted(entries, key=lambda entry: entry.number)
    ]
