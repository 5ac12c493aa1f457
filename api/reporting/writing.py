"""A report onto the disk, with its tables and figures in a folder beside it."""

import contextlib
import json
import uuid
from pathlib import Path
from typing import TYPE_CHECKING

from api.document import Document
from rig import SetupError

if TYPE_CHECKING:
    from api.reporting.parts import Report

FORMATS = ("html", "pdf", "xlsx")
_INDEX = "index.json"


def report_path(out: str | Path, form: str | None, stem: str) -> Path:
    """`out` is a folder, or a file that ends in its format. Call it early to refuse bad ones."""
    path = Path(out).resolve()
    suffix = path.suffix.lower().lstrip(".")
    is_file = suffix in FORMATS
    form = (form or (suffix if is_file else "html")).lower()
    if form not in FORMATS:
        raise SetupError(f"the format must be one of {', '.join(FORMATS)}, not {form!r}")
    if is_file and suffix != form:
        raise SetupError(f"{out}: this name is not that of a {form} file")
    if not is_file and path.is_file():
        raise SetupError(f"{out}: this is a file, and a folder is needed")
    return path if is_file else path / f"{stem}.{form}"


def write_report(
    report: "Report", out: str | Path, form: str | None = None, stem: str = "report"
) -> Document:
    """Write `out/STEM.FORM`, and the tables and figures in `out/STEM-files/`.

    Returns their absolute paths as `report` and `files`. Each file appears whole or not at all.
    """
    from api.reporting import exports, layout, pages

    path = report_path(out, form, stem)
    folder = path.with_name(f"{path.stem}-files")
    laid_out = layout.lay_out(report, folder.name)
    if path.suffix.lower() == ".xlsx":
        from api.reporting.workbook import as_xlsx

        data = as_xlsx(report)
    else:
        data = (pages.as_pdf if path.suffix.lower() == ".pdf" else pages.as_html)(laid_out)
    files = dict(exports.table_files(report)) | laid_out.images
    _replace(path, data)
    earlier = _listed(folder)
    for name, content in files.items():
        _replace(folder / name, content)
    for name in earlier - files.keys():
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    _replace(folder / _INDEX, json.dumps(sorted(files), indent=0).encode())
    return {"report": str(path), "files": [str(folder / name) for name in files]}


def _listed(folder: Path) -> set[str]:
    """What the last report wrote here. Only those files are ever cleared away."""
    try:
        return {Path(name).name for name in json.loads((folder / _INDEX).read_bytes())}
    except (OSError, ValueError, TypeError):
        return set()


def _replace(path: Path, data: bytes) -> None:
    """The draft's name is unique, since the console and a test may write one report at once."""
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        hint = "; is it open in another program?" * isinstance(error, PermissionError)
        raise SetupError(f"{path}: cannot be written: {error.strerror}{hint}") from None
