"""The equipment commands' documents, for a person at a terminal."""

from api.cli.tables import say, table
from api.document import Document
from rig.drivers.driver import FAULTS

_STEPS = {
    "position": "The rig is in position control. Mount the lever and the specimen.",
    "zero": "The load cell is zeroed.",
    "load": "The rig is in load control.",
    "clear": "The rig was asked to clear its trip.",
}


def show_doctor(found: Document) -> None:
    for key, title in (
        ("ports", "Serial ports"),
        ("visa", "VISA resources"),
        ("cameras", "Cameras"),
    ):
        if found[key]:
            table(title, ("URL", ""), ((each["url"], each["name"]) for each in found[key]), (0, 1))
        else:
            say(f"{title}: none found.")
    for note in found["notes"]:
        say(note, "dim")
    station = found["station"]
    say(f"Station file: {station['path']}{'' if station['exists'] else ' (not there)'}")
    link = found["connection"]
    if link is None:
        say("To try a connection: beachmark doctor --rig URL --driver NAME")
    elif "name" not in link:
        say(link["message"], "bold red")
    else:
        say(f"{link['name']} answers. {link['message']}", "bold" if link["ok"] else "bold red")
        motion = "moving" if link["moving"] else "at rest"
        force = "" if link["force_n"] is None else f", at {link['force_n']:,.1f} N"
        needs = "needs no" if link["commissioned"] else "needs"
        say(f"It is {motion}{force}, and {needs} commissioning.")


def show_commissioning(found: Document) -> None:
    rows = {"target": found["target_n"], **found["seen_n"]}
    table(
        found["rig"],
        ("", "Valley, N", "Peak, N"),
        ((name, *(f"{force_n:.4g}" for force_n in pair)) for name, pair in rows.items()),
    )
    say("Sign, scale and amplitude agree. The rig is commissioned.", "bold")
    if "display" not in rows:
        say(
            "Only the rig's own feedback was checked, which cannot show a wrong direction.",
            "yellow",
        )


def show_step(done: Document) -> None:
    offset = f" Its offset is {done['offset_n']:,.1f} N." if "offset_n" in done else ""
    force = "" if done["force_n"] is None else f" It shows {done['force_n']:,.1f} N."
    say(_STEPS[done["step"]] + offset + force)
    if done["fault"]:
        say(FAULTS[done["fault"]], "bold red")
