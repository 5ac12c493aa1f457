"""A laid-out report as one HTML file that needs nothing else, or as a typeset PDF."""

import base64
import json
import tempfile
from importlib import resources
from pathlib import Path

import matplotlib as mpl
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from api.reporting.layout import Layout

_TEMPLATES = Environment(
    loader=PackageLoader("api"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def as_html(layout: Layout) -> bytes:
    images = {
        name: Markup(data.decode()) if name.endswith(".svg") else base64.b64encode(data).decode()
        for name, data in layout.images.items()
    }
    page = _TEMPLATES.get_template("report.html").render(layout.page, files=images)
    return page.encode(errors="replace")


def as_pdf(layout: Layout) -> bytes:
    """The template is fixed and the words reach it as JSON, so no text can become markup."""
    import typst

    template = (resources.files("api") / "templates" / "report.typ").read_bytes()
    page = json.dumps(layout.page, ensure_ascii=False).encode(errors="replace")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, data in {"report.typ": template, "page.json": page, **layout.images}.items():
            (folder / file).write_bytes(data)
        # The figures were measured in matplotlib's own font, which a PC need not have.
        fonts = [str(Path(mpl.get_data_path()) / "fonts" / "ttf")]
        pdf = typst.compile(str(folder / "report.typ"), root=name, font_paths=fonts, format="pdf")
    assert isinstance(pdf, bytes)
    return pdf
