"""From what a user says about a specimen to its geometry, and to what its lengths mean."""

from dataclasses import asdict, dataclass

from api.analysis.crack_table import CrackTable
from api.analysis.notch_profile import notch_geometry
from lifecalc import DataError, Material, published_aspect_ratio
from lifecalc.growth import Geometry, compact_tension, middle_tension, round_bar
from lifecalc.notch import Bar

GEOMETRIES = {
    "mt": "a centre-cracked plate, M(T)",
    "ct": "a compact specimen, C(T)",
    "round-bar": "a round bar in bending",
    "notch": "a surface crack in a notched bar",
}
_FLAGS = {
    "width_mm": "--width",
    "thickness_mm": "--thickness",
    "diameter_mm": "--diameter",
    "stress_range_mpa": "--stress-range",
    "force_range_n": "--force-range",
    "aspect_ratio": "--aspect-ratio",
    "theta_deg": "--theta",
    "bending_to_torsion": "--bending-to-torsion",
    "radius_mm": "--radius",
    "depth_mm": "--depth",
}


@dataclass(frozen=True)
class Setup:
    geometry: str | None
    width_mm: float | None
    thickness_mm: float | None
    diameter_mm: float | None
    stress_range_mpa: float | None
    force_range_n: float | None
    aspect_ratio: float | None
    theta_deg: float | None
    bending_to_torsion: float | None
    radius_mm: float
    depth_mm: float

    def __post_init__(self) -> None:
        if self.geometry is not None and self.geometry not in GEOMETRIES:
            raise DataError(f"--geometry must be {', '.join(GEOMETRIES)}, not {self.geometry!r}")
        for name, value in self.given.items():
            low, high = {"theta_deg": (-1e-9, 90), "aspect_ratio": (0, 2)}.get(name, (0, 1e12))
            if not low < value <= high:
                rule = f"from 0 to {high:g}" if high < 1e12 else "above 0"
                raise DataError(f"{_FLAGS[name]} must be {rule}, not {value:g}")
        if self.stress_range_mpa and self.force_range_n:
            raise DataError("give a stress range or a force range, not both")

    @property
    def given(self) -> dict[str, float]:
        return {k: v for k, v in asdict(self).items() if k in _FLAGS and v is not None}

    @property
    def through(self) -> bool:
        """True for a crack through a plate, which has no depth and no surface length."""
        return self.geometry in ("mt", "ct")

    @property
    def shape(self) -> float | None:
        """a/b as given, or as published for this loading."""
        if self.aspect_ratio or self.theta_deg is None or self.bending_to_torsion is None:
            return self.aspect_ratio
        return published_aspect_ratio(self.bending_to_torsion, self.theta_deg)

    def built(self, material: Material) -> Geometry | None:
        if self.geometry is None:
            return None
        if self.geometry == "ct":
            return compact_tension(*self._needs("width_mm", "thickness_mm", "force_range_n"))
        if self.geometry == "mt" and self.force_range_n:
            width, thickness = self._needs("width_mm", "thickness_mm")
            return middle_tension(width, self.force_range_n / (width * thickness))
        if self.geometry == "mt":
            return middle_tension(*self._needs("width_mm", "stress_range_mpa"))
        size = "width_mm" if self.width_mm and not self.diameter_mm else "diameter_mm"
        if self.geometry == "round-bar":
            return round_bar(*self._needs(size, "stress_range_mpa"))
        diameter, *loading = self._needs(
            size, "theta_deg", "bending_to_torsion", "stress_range_mpa"
        )
        bar = Bar(diameter, self.radius_mm, self.depth_mm)
        theta, ratio, stress = loading
        shape = self.shape or self._needs("aspect_ratio")[0]
        return notch_geometry(bar, material.poisson, theta, ratio, stress, shape)

    def _needs(self, *names: str) -> list[float]:
        given = self.given
        if missing := [_FLAGS[name] for name in names if name not in given]:
            raise DataError(f"the geometry {self.geometry} needs {' and '.join(missing)}")
        return [given[name] for name in names]

    def a_per_length(self, symbol: str) -> float | None:
        """The crack size a for each mm of the table's length, where that is known."""
        if symbol == "a":
            return 1.0
        if self.through:
            return 0.5
        if self.geometry and not self.shape:
            raise DataError(f"the depth of a surface crack of length {symbol} needs --aspect-ratio")
        return self.shape and self.shape / 2


def length_symbol(table: CrackTable, told: str | None, setup: Setup) -> tuple[str, list[str]]:
    """Whether the lengths are a or run from tip to tip, and a note where that had to be shown."""
    if told not in (None, "a", "2a", "2b"):
        raise DataError(f"--length must be a, 2a or 2b, not {told!r}")
    symbol, header = told or table.symbol, table.header or "the length"
    if setup.geometry == "ct":
        if symbol not in (None, "a"):
            raise DataError(f"a C(T) specimen has only a, not {symbol}; say --length a if it is")
        return "a", [] if symbol else [f"{header} was taken as a, the only length of a C(T)."]
    if symbol:
        return symbol, []
    longest = max(path.length_mm.max() for path in table.paths)
    if setup.geometry == "mt" and setup.width_mm and setup.width_mm / 2 <= longest:
        return "2a", [f"{header} passes half the width, so it is the whole length 2a."]
    whole = "2a" if setup.geometry == "mt" else "2b"
    raise DataError(
        f"{header} could be a, or {whole} from tip to tip; "
        f"say which with --length a or --length {whole}, or in the header"
    )
