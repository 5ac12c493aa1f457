"""A report as plain data for the HTML and PDF templates: numbered, worded and paired."""

import io
import itertools
from dataclasses import dataclass
from importlib.metadata import version

from PIL import Image

from api.document import Document
from api.reporting import parts
from api.reporting.canvas import as_svg, inches
from api.reporting.widths import column_widths

_NARROW_INCHES = 5.5
_PICTURE_WIDTH_PX = 800
_LONG_ROWS = 40
_SHOWN_ROWS = 600


@dataclass(frozen=True)
class Layout:
    """`page` is what the templates read, and `images` has its SVG and JPEG files by name."""

    page: Document
    images: dict[str, bytes]


def lay_out(report: parts.Report, files_folder: str) -> Layout:
    images: dict[str, bytes] = {}
    figures, tables = itertools.count(1), itertools.count(1)
    blocks: list[Document] = []
    for part in filter(None, report.parts):
        if isinstance(part, parts.Figure | parts.Picture):
            file, data, narrow = _image(part, report.simulated)
            images[file] = data
            item = {"file": file, "caption": part.caption, "number": next(figures)}
            _place(blocks, item, narrow)
        elif isinstance(part, parts.Table):
            blocks.append(_table(part, next(tables), files_folder))
        else:
            blocks.append(_words(part))
    page = {
        "title": report.title,
        "subtitle": report.subtitle,
        "simulated": report.simulated,
        "banners": [_words(banner) for banner in report.banners],
        "blocks": blocks,
        "footer": f"Report by Beachmark {version('beachmark')}",
    }
    return Layout(page, images)


def _image(part: parts.Figure | parts.Picture, simulated: bool) -> tuple[str, bytes, bool]:
    if isinstance(part, parts.Figure):
        svg = as_svg(part.axes, part.caption, simulated)
        return f"{part.name}.svg", svg.encode(), inches(part.axes) < _NARROW_INCHES
    return f"{part.name}.jpg", jpeg(part), True


def jpeg(part: parts.Picture) -> bytes:
    image, buffer = Image.fromarray(part.image), io.BytesIO()
    image.thumbnail((_PICTURE_WIDTH_PX, _PICTURE_WIDTH_PX))
    image.save(buffer, "JPEG", quality=88)
    return buffer.getvalue()


def _place(blocks: list[Document], item: Document, narrow: bool) -> None:
    last = blocks[-1] if blocks else {}
    if narrow and last.get("narrow") and len(last["images"]) == 1:
        last["images"].append(item)
    else:
        blocks.append({"kind": "images", "narrow": narrow, "images": [item]})


def _table(table: parts.Table, number: int, files_folder: str) -> Document:
    fields = [field for field in table.fields if field.shown]
    cut = len(table.rows) > _SHOWN_ROWS
    rows = table.rows[: _LONG_ROWS // 4] if cut else table.rows
    rest = f" These are the first {len(rows)} of {len(table.rows):,} rows; all are in "
    cells = [[parts.worded(row.get(f.key), f.format) for f in fields] for row in rows]
    return {
        "kind": "table",
        "number": number,
        "caption": table.caption + (f"{rest}{files_folder}/{table.name}.csv." if cut else ""),
        "long": len(rows) > _LONG_ROWS,
        "labels": [field.label for field in fields],
        "numeric": [bool(field.format) for field in fields],
        "rows": cells,
        **column_widths([field.label for field in fields], cells),
    }


def _words(part: parts.Heading | parts.Text | parts.Facts | parts.Cards) -> Document:
    if isinstance(part, parts.Heading):
        return {"kind": "heading", "text": part.text}
    if isinstance(part, parts.Text):
        return {"kind": part.style, "text": part.text}
    if isinstance(part, parts.Cards):
        return {"kind": "cards", "cards": part.cards}
    rows = [[fact.label, parts.worded(fact.value, fact.format) or "–"] for fact in part.facts]
    return {"kind": "facts", "rows": rows}
