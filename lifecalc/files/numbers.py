"""Numbers as spreadsheets write them, with a decimal point or comma and grouped thousands."""

import math
import re

_SPACING = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?"
    )
    for mark, group in _OTHER.items()
}


def readings(cell: str) -> dict[str, float]:
    """What `cell` means under each decimal mark that makes sense of it.

    >>> readings("208,9")
    {',': 208.9}
    >>> readings("64.754")
    {'.': 64.754, ',': 64754.0}
    """
    text = _SPACING.sub("", cell.replace("−", "-"))
    values = {
        mark: float(text.replace(_OTHER[mark], "").replace(mark, "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text) and not (_OTHER[mark] in text and "e" in text.lower())
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}
