"""Writing a result's own files: a material card or a calibration, and a report beside it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import tomli_w
from pydantic import BaseModel

from api.document import Document
from api.reporting.writing import report_path, write_report
from rig import SetupError

if TYPE_CHECKING:
    from api.reporting.parts import Report


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise SetupError(f"{path}: cannot be written: {error.strerror}") from None


def save(
    values: BaseModel, stem: str, report: Callable[[], "Report"], out: str | Path, form: str | None
) -> Document:
    """To `out` if that ends in .toml; else to STEM.toml in the folder `out`, with a report.

    Plans name these files and people edit them, so one with other content is never overwritten.
    """
    alone = Path(out).suffix.lower() == ".toml"
    path = Path(out).resolve() if alone else report_path(out, form, stem).with_suffix(".toml")
    content = tomli_w.dumps(values.model_dump(exclude_defaults=True)).encode()
    with writing(path):
        if not path.exists():
            path.write_bytes(content)
        elif path.stat().st_size != len(content) or path.read_bytes() != content:
            raise SetupError(
                f"{path}: exists, and would be overwritten; name another, or delete it"
            )
    return {"file": str(path)} | ({} if alone else write_report(report(), out, form, stem))
