"""The picture commands' documents, for a person at a terminal."""

from api.cli.tables import decimals, say, show_notes, table
from api.document import Document
from api.wording import count


def show_measurements(document: Document) -> None:
    table(
        "Surface crack length",
        ("Frame", "Cycles", "Length, mm", "± mm", "Status"),
        (
            (
                frame["file"],
                count(frame["cycles"]),
                decimals(frame["length_mm"], 3),
                decimals(frame["uncertainty_mm"], 3),
                frame["status"].replace("_", " ") + f": {frame['reason']}" * bool(frame["reason"]),
            )
            for frame in document["frames"]
        ),
        words=(0, 4),
    )
    say("")
    if crack := document["crack"]:
        x, y = crack["site_px"]
        say(f"The crack started at {x:g},{y:g}, and ran at {crack['angle_deg']:g}° to the x axis.")
    show_notes(document)
    for path in document.get("files", {}).values():
        say(f"Wrote {path}")


def show_calibration(found: Document) -> None:
    say(f"From {found['points']} points, good to {found['error_percent']:.2g} %. For the plan:")
    say(f"\n[camera]\nmm_per_px = {found['mm_per_px']}")
    if found["points"] > 2:
        say(f"tilt = {found['tilt']}")


def show_fronts(document: Document) -> None:
    table(
        "Beach marks",
        ("Front", "a, mm", "b, mm", "a/b", "Misfit, mm", "Fitted to", "Overload"),
        (
            (
                front["front"],
                *(decimals(front[key], 3) for key in ("a_mm", "b_mm", "aspect_ratio", "misfit_mm")),
                "the mark" if front["snapped"] else "your points",
                f"at cycle {count(front['overload']['cycles'])}" if front.get("overload") else "–",
            )
            for front in document["fronts"]
        ),
        words=(0, 5, 6),
    )
    say(f"\nThe smallest front has a/b = {document['aspect_ratio']:.3f}.", "bold")
    if "report" in document:
        say(f"Ni is now {count(document['n_initiation'])} cycles. Report: {document['report']}")
    show_notes(document)
