"""The parts of a test's report that make it traceable: what happened, and who did it with what."""

from collections.abc import Iterable, Iterator

from api.document import Document
from api.record import Record
from api.reporting.parts import Fact, Facts, Field, Heading, Part, Table, Text
from api.reporting.run_settings import in_words
from rig import Entry

_EVENTS = {
    "paused": "Paused",
    "continued": "Continued",
    "resumed": "Resumed",
    "ended": "Ended",
    "warning": "Warning",
    "retake": "Picture retaken",
    "command": "Command",
    "note": "Note",
    "fronts": "Fronts fitted",
}
_EVENT_FIELDS = (
    Field("time_utc", "Time (UTC)"),
    Field("cycles", "Last reading (cycles)", ",.0f"),
    Field("event", "Event"),
    Field("by", "By"),
    Field("words", "Details"),
)
_CORRECTION_FIELDS = (
    Field("time_utc", "Time (UTC)"),
    Field("cycles", "Reading (cycles)", ",.0f"),
    Field("action", "Action"),
    Field("automatic_length_mm", "Automatic 2b (mm)", ".3f"),
    Field("length_mm", "Set to (mm)", ".3f"),
    Field("by", "By"),
    Field("why", "Why"),
)
_NOT_RECORDED = "not recorded"


def event_parts(record: Record, result: Document) -> Iterator[Part]:
    yield Heading("Interruptions and corrections")
    if events := list(_events(record)):
        yield Table("events", "Every interruption, command and note.", _EVENT_FIELDS, events)
    corrections = [_correction(entry, result["curve"]) for entry in record.entries["correction"]]
    if corrections:
        caption = "Readings corrected by a person. The journal keeps every earlier value."
        yield Table("corrections", caption, _CORRECTION_FIELDS, corrections)
    else:
        yield Text("No reading was corrected by a person.")
    revised = [
        point
        for point in result["curve"]
        if point["length_mm"] != point["live_length_mm"] and not point["correction"]
    ]
    if revised:
        yield Text(
            f"Readings that the software revised by looking back after the test: {len(revised)}. "
            "The table of readings gives what was known live beside each."
        )


def _time(entry: Entry) -> str:
    return entry.time_utc[:19].replace("T", " ")


def _events(record: Record) -> Iterator[Document]:
    entries = [entry for kind in ("reading", *_EVENTS) for entry in record.entries[kind]]
    cycles = None
    for entry in sorted(entries, key=lambda entry: entry.number):
        if entry.kind == "reading":
            cycles = entry.data["cycles"]
            continue
        words = (entry.data.get(key) for key in ("message", "text", "command", "reason"))
        yield {
            "time_utc": _time(entry),
            "cycles": cycles,
            "event": _EVENTS[entry.kind],
            "by": entry.data.get("by"),
            "words": next(filter(None, words), ""),
        }


def _correction(entry: Entry, curve: list[Document]) -> Document:
    point = curve[entry.data["reading"]]
    automatic_mm = (point["correction"] or {}).get("automatic_length_mm", point["length_mm"])
    set_mm = entry.data["point"].get("length_mm", automatic_mm)
    lengths = {"automatic_length_mm": automatic_mm, "length_mm": set_mm}
    return entry.data | lengths | {"time_utc": _time(entry), "cycles": point["cycles"]}


def provenance_parts(record: Record, result: Document) -> Iterator[Part]:
    plan, card, sums = record.loaded.plan, record.loaded.material, result["checksums"]
    setups, connections = record.all("setup"), record.all("connected")
    bar = plan.specimen
    strengths = f"yield {card.yield_mpa:,g} MPa, ultimate {card.ultimate_mpa:,g} MPa"
    zeros = (f"{each['zero_offset_n']:.2f} N" for each in connections)
    facts = {
        "Specimen": f"{bar.id}: a bar of {bar.diameter_mm:g} mm at θ = {bar.theta_deg:g}°",
        "Notch": in_words(bar.notch.model_dump()),
        "Material": f"{card.name}: E {card.e_mpa:,g} MPa, {strengths}",
        "Operator": _distinct(setup.get("operator") for setup in setups),
        "Rig": _distinct(each["name"] for each in connections),
        "Connection": in_words(plan.connection.model_dump()),
        "Station": _distinct(in_words(setup["station"]) for setup in setups),
        "Force calibration": f"the rig's own, with its zero read as {_distinct(zeros)}",
        "Camera calibration": _distinct(s["optics"] and in_words(s["optics"]) for s in setups),
        "Run with": f"Beachmark {record.all('started')[0]['software']}",
        "Journal, SHA-256": sums["journal_sha256"],
        "Journal entries": sums["journal_entries"],
        "Frames, SHA-256": sums["frames_sha256"] or f"none: {sums['frames_sha256_reason']}",
        "Frames": sums["frames"],
    }
    yield Heading("The record")
    yield Facts("record", [Fact(label, value, ",.0f") for label, value in facts.items()])
    yield Text("Every number here is worked out from the run folder's journal.", "quiet")


def _distinct(values: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, values))) or _NOT_RECORDED
