"""The units that labs write in their tables, and the factors between them."""

import re
import unicodedata

_KINDS = {
    "length": {
        "mm millimetre millimetres millimeter millimeters": 1.0,
        "um micron microns micrometre micrometres micrometer micrometers": 1e-3,
        "cm": 10.0,
        "m": 1e3,
        'in inch inches " pol': 25.4,
        "mil mils thou": 0.0254,
    },
    "stress": {
        "mpa n/mm2": 1.0,
        "pa n/m2": 1e-6,
        "kpa": 1e-3,
        "gpa": 1e3,
        "bar": 0.1,
        "psi": 0.006894757293168,
        "ksi": 6.894757293168,
        "kgf/mm2": 9.80665,
    },
    "force": {
        "n": 1.0,
        "dan": 10.0,
        "kn": 1e3,
        "kgf": 9.80665,
        "lbf lb lbs": 4.4482216152605,
        "kip kips": 4448.2216152605,
    },
    "strain": {
        "microstrain ue ustrain um/m uin/in": 1.0,
        "mm/m": 1e3,
        "% percent": 1e4,
        "strain m/m mm/mm in/in": 1e6,
    },
    "time": {"s sec secs second seconds": 1.0, "ms msec": 1e-3, "min": 60.0, "h hr hours": 3600.0},
    "angle": {"deg degree degrees °": 1.0, "rad": 57.29577951308232},
    "count": {
        "cycles cycle cyc ciclos zyklen cicli": 1.0,
        "reversals segments": 0.5,
        "kcycles kilocycles kcyc thousands 1000 103 1e3": 1e3,
        "mcycles megacycles millions 106 1e6": 1e6,
    },
    "other": {"v volts mv mv/v ma a ohm hz g kg nm knm °c k px m/s2 units": 1.0},
}
_UNITS = {
    name: (name if kind == "other" else kind, size)
    for kind, sizes in _KINDS.items()
    for names, size in sizes.items()
    for name in names.split()
}


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().translate({0x3BC: "u", 0x3B5: "e"})
    text = re.sub(r"[\s()\[\]^.·*]", "", text)
    return re.sub(r"^[x×]?(1000|103|106|1e3|1e6)(cycles|ciclos)?$", r"\1", text)


def is_unit(text: str) -> bool:
    return _key(text) in _UNITS and not text.strip().isdigit()


def unit_factor(unit: str, wanted: str) -> float | None:
    """What a value in `unit` is multiplied by to be in `wanted`; None if it cannot be.

    >>> unit_factor("inches", "mm"), unit_factor("µm/m", "microstrain"), unit_factor("kN", "MPa")
    (25.4, 1.0, None)
    """
    have, want = _UNITS.get(_key(unit)), _UNITS.get(_key(wanted))
    if have and want and have[0] == want[0]:
        return have[1] / want[1]
    return 1.0 if _key(unit) == _key(wanted) else None


def bare_unit(cell: str) -> str | None:
    """The unit in a cell of a row of units: `(mm)` is mm, and `-` is none."""
    unit = cell.strip("()[] ")
    return None if unit in ("", "-", "–") else unit


def split_unit(header: str) -> tuple[str, str | None]:
    """A header's name and unit.

    >>> [split_unit(header) for header in ("2b (µm)", "a_in", "Force / kN", "N")]
    [('2b', 'µm'), ('a', 'in'), ('Force', 'kN'), ('N', None)]
    """
    if found := re.fullmatch(r"(.*[^\s(\[])\s*[(\[]([^()\[\]]*)[)\]]", header[:200]):
        return found[1], bare_unit(found[2])
    for gap in re.finditer(r"(?<=\w)(?: in |[\s_,/]+)", header[:200]):
        unit = re.sub("(?i)_per_", "/", header[gap.end() :])
        # A lone a, k or g after a name is far more often a symbol than a unit.
        if is_unit(unit) and unit.lower() not in ("a", "k", "g"):
            return header[: gap.start()], unit
    return header, None
