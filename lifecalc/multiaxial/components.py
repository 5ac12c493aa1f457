"""Which stress component a column or an array is, however it is spelt."""

import re

from lifecalc.files.headings import plain
from lifecalc.files.units import split_unit
from lifecalc.multiaxial.tensors import COMPONENTS

_NAME = re.compile(r"(?:s|t|sig|sigma|tau|σ|τ|stress|shear|normal)*([xyz]{1,2}|[123]{2})")


def component_of(name: str) -> int | None:
    """Its place in `COMPONENTS`.

    >>> [component_of(name) for name in ("Sxx (MPa)", "S.S13", "tau_zy", "σy", "x", "S1")]
    [0, 4, 5, 1, None, None]
    """
    text = plain(split_unit(name[:100])[0]).replace("_", "")
    found = _NAME.fullmatch(text)
    if not found or len(text) < 2:
        return None
    axes = sorted(found[1].translate(str.maketrans("123", "xyz")))
    return COMPONENTS.index(axes[0] + axes[-1])
