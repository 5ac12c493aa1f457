"""Reports as bytes to send. They are made at a desk, and leave the run folder as it is."""

import io
import tempfile
import zipfile
from pathlib import Path

from api.reporting import report


def report_bytes(
    folders: list[Path], form: str, marked: bool = False, simulated: bool = False
) -> bytes:
    """`zip` is the HTML report with every table as CSV and JSON, and every figure as SVG."""
    with tempfile.TemporaryDirectory() as scratch:
        written = report(
            *folders,
            form="html" if form == "zip" else form,
            out=scratch,
            include_marked=marked,
            include_simulated=simulated,
        )
        return zipped(Path(scratch)) if form == "zip" else Path(written["report"]).read_bytes()


def zipped(folder: Path) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(folder).as_posix())
    return packed.getvalue()
