"""SHA-256 of a run's raw record: its journal's entries, and its frames."""

import hashlib
import json

from api.document import Document, with_reason
from api.record import Record


def journal_checksum(record: Record) -> Document:
    """Over the entries, since SQLite may store the same ones in different bytes."""
    digest, last = hashlib.sha256(), record.last_entry.number
    for entry in record.folder.entries():
        if entry.number <= last:
            fields = [entry.number, entry.time_utc, entry.elapsed_s, entry.kind, entry.data]
            digest.update(json.dumps(fields, sort_keys=True).encode("ascii") + b"\n")
    return {"journal_sha256": digest.hexdigest(), "journal_entries": last}


def frames_checksum(record: Record, result: Document, most_bytes: float) -> Document:
    """Over each frame's own SHA-256, in the order of the readings."""
    names = dict.fromkeys(point["frame"] for point in result["curve"] if point["frame"])
    digest, reason = hashlib.sha256(), "" if names else "the run has no frames"
    for name in names:
        try:
            with record.folder.frame(name).open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
                most_bytes -= file.tell()
        except OSError:
            reason = f"{name} is missing"
        if most_bytes < 0:
            reason = "the frames take long to read; `beachmark report` works it out"
        if reason:
            break
    found = None if reason else digest.hexdigest()
    return with_reason("frames_sha256", found, reason) | {"frames": len(names)}
