"""The plan as run, with every default, for a test's report."""

from collections.abc import Iterator

from api.dry_run import block_documents
from api.record import Record
from api.reporting.parts import Fact, Facts, Field, Heading, Part, Table, Text

_BLOCKS = (
    Field("block", "Block", ".0f"),
    Field("times", "Times", ",.0f"),
    Field("cycles", "Cycles", ",.0f"),
    Field("frequency_hz", "Hz", "g"),
    Field("mean_n", "Mean (N)", ",.1f"),
    Field("amplitude_n", "Amplitude (N)", ",.1f"),
    Field("mean_mpa", "σm (MPa)", ",.1f"),
    Field("amplitude_mpa", "σa (MPa)", ",.1f"),
    Field("shear_mean_mpa", "τm (MPa)", ",.1f"),
    Field("shear_amplitude_mpa", "τa (MPa)", ",.1f"),
    Field("load_ratio", "R", ".3f"),
)


def plan_parts(record: Record) -> Iterator[Part]:
    yield Heading("The plan as run")
    blocks = [b | {"block": n} for n, b in enumerate(block_documents(record.loaded.plan), 1)]
    yield Table(
        "blocks", "The blocks: force, and nominal bending and shear stress.", _BLOCKS, blocks
    )
    yield Facts("settings", [Fact(*pair) for pair in _settings(record) if pair[1]])
    yield Text(_without_secrets(record), "listing")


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
        yield name, in_words(table)


def in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{key} = {_nested(item)}" for key, item in value.items() if item is not None
        )
    if isinstance(value, list | tuple):
        return ", ".join(map(in_words, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def _nested(value: object) -> str:
    return f"({in_words(value)})" if isinstance(value, dict | list | tuple) else in_words(value)
