"""Uploaded files, under names that cannot lead anywhere else."""

import asyncio
import shutil
from collections.abc import Sequence
from pathlib import Path

from starlette.datastructures import UploadFile

from api.server.errors import Refusal, invalid
from api.server.store import check_name

_SPARE_BYTES = 500_000_000


async def saved(uploads: Sequence[UploadFile], folder: Path) -> list[Path]:
    """A running test needs the disk too, so an upload never takes the last of it."""
    names = [
        check_name((each.filename or "").replace("\\", "/").rpartition("/")[2], 200)
        for each in uploads
    ]
    if len({name.casefold() for name in names}) < len(names):
        raise invalid("two of the files have the same name")
    folder.mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(folder).free < sum(each.size or 0 for each in uploads) + _SPARE_BYTES:
        raise Refusal(413, "too_large", "The upload would leave under 500 MB free on the disk.")

    def copy() -> None:
        for upload, name in zip(uploads, names, strict=True):
            with (folder / name).open("wb") as file:
                shutil.copyfileobj(upload.file, file)

    await asyncio.to_thread(copy)
    return [folder / name for name in names]
