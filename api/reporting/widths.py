"""How wide a PDF table's columns are, so that no number wraps and nothing leaves the page."""

import numpy as np

from api.document import Document

_LINE_POINTS, _GUTTER_POINTS, _LARGEST_POINTS = 492, 14, 9
_PADDING_EMS, _BOLD = 1.2, 1.1
# In letters. A short cell stays on one line, and the template breaks a long word into pieces.
_SHORT_CELL, _LONG_WORD = 19, 27
_EMS = dict.fromkeys(" .,:;'()/iIljtfr", 0.33) | dict.fromkeys("mwMW%", 0.88)


def column_widths(labels: list[str], cells: list[list[str]]) -> Document:
    """The widths in ems, the size of type at which they fit, and how many fit side by side.

    A column gets what it cannot do without, then room for its longest cell, then for its header.
    """
    needs = np.zeros((3, len(labels)))
    for at, label in enumerate(labels):
        column = {row[at] for row in cells}
        unbroken = [piece for cell in column for piece in _pieces(cell)]
        least = max([0, *map(_ems, unbroken), *(_BOLD * _ems(word) for word in label.split())])
        whole = max([least, *map(_ems, column)])
        needs[:, at] = least, whole, max(whole, _BOLD * _ems(label))
    needs += _PADDING_EMS
    size_pt = min(_LARGEST_POINTS, _LINE_POINTS / max(needs[0].sum(), 1))
    widths = needs[0]
    for wanted in needs[1:]:
        spare, extra = max(_LINE_POINTS / size_pt - widths.sum(), 0), wanted - widths
        widths = widths + extra * min(1, spare / max(extra.sum(), 1e-9))
    abreast = (_LINE_POINTS + _GUTTER_POINTS) // (size_pt * widths.sum() + _GUTTER_POINTS)
    return {
        "size_pt": float(size_pt),
        "widths_em": widths.tolist(),
        "abreast": max(int(abreast), 1),
    }


def _pieces(cell: str) -> list[str]:
    words = [cell] if len(cell) <= _SHORT_CELL else cell.split()
    return [word if len(word) <= _LONG_WORD else "N" * 14 for word in words]


def _ems(text: str) -> float:
    return sum(_EMS.get(c) or (1 if c >= "\u2e80" else 0.68 if c.isupper() else 0.5) for c in text)
