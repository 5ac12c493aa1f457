"""The bar and its notch.

z runs along the bar, x points out through the notch, and y runs along the notch root.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError

Shape = Literal["lateral", "groove", "hole", "plain"]
SHAPES: tuple[Shape, ...] = get_args(Shape)

# The sizes that can be meshed and solved, as shares of the diameter.
_RADII = {"lateral": (0.004, 10), "groove": (0.005, 10), "hole": (0.005, 0.4)}
_DEPTHS = {"lateral": (0.002, 0.5), "groove": (0.002, 0.45)}


@dataclass(frozen=True)
class Bar:
    """A round bar with a U-shaped slot across one side (`lateral`), a U-shaped `groove` all round,
    a `hole` of that radius through its axis along x, or nothing (`plain`, or a depth of 0).

    A size that the shape does not use is set to 0. Raises `DataError` for an impossible bar.
    """

    diameter_mm: float
    radius_mm: float = 1.5
    depth_mm: float = 3
    shape: Shape = "lateral"

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise DataError(f"the shape must be one of {', '.join(SHAPES)}, not {self.shape!r}")
        if not 0.1 <= self.diameter_mm <= 10_000:
            raise DataError(f"the diameter must be 0.1 to 10,000 mm, not {self.diameter_mm:g}")
        if self.shape in _DEPTHS and self.depth_mm == 0:
            object.__setattr__(self, "shape", "plain")
        for name, limits in (("radius", _RADII), ("depth", _DEPTHS)):
            if self.shape in limits:
                self._check(name, getattr(self, f"{name}_mm"), *limits[self.shape])
            else:
                object.__setattr__(self, f"{name}_mm", 0.0)

    def _check(self, name: str, size_mm: float, least: float, most: float) -> None:
        diameter = self.diameter_mm
        if not size_mm > 0:
            raise DataError(f"the notch {name} must be above zero, not {size_mm:g} mm")
        if size_mm >= diameter / 2 and most <= 0.5:
            raise DataError(
                f"a notch {name} of {size_mm:g} mm does not fit: "
                f"it must be less than the bar's radius, {diameter / 2:g} mm"
            )
        if not least * (1 - 1e-9) <= size_mm / diameter <= most * (1 + 1e-9):
            raise DataError(
                f"a notch {name} of {size_mm:g} mm is beyond the model, which takes "
                f"{least * diameter:g} to {most * diameter:g} mm in a bar of {diameter:g} mm"
            )

    def __str__(self) -> str:
        size = f"{self.radius_mm:g} mm in radius"
        notch = {
            "lateral": f"a lateral U-notch {size} and {self.depth_mm:g} mm deep",
            "groove": f"a circumferential groove {size} and {self.depth_mm:g} mm deep",
            "hole": f"a cross hole {size}",
            "plain": "no notch",
        }
        return f"a bar of {self.diameter_mm:g} mm with {notch[self.shape]}"

    def scaled_to(self, diameter_mm: float) -> "Bar":
        scale = diameter_mm / self.diameter_mm
        radius_mm, depth_mm = self.radius_mm * scale, self.depth_mm * scale
        return replace(self, diameter_mm=diameter_mm, radius_mm=radius_mm, depth_mm=depth_mm)

    @property
    def root_mm(self) -> float:
        """From the axis to the root of a slot or groove."""
        return self.diameter_mm / 2 - self.depth_mm

    @property
    def half_root_mm(self) -> float:
        """From the middle of a slot's root to its edge."""
        return math.sqrt(self.depth_mm * (self.diameter_mm - self.depth_mm))

    @property
    def half_length_mm(self) -> float:
        """Of the model: long enough for the notch to leave the loaded ends undisturbed."""
        opening_mm = float(self.half_opening_mm(np.array(self.depth_mm)))
        return 1.25 * self.diameter_mm + (self.radius_mm if self.shape == "hole" else opening_mm)

    def half_opening_mm(self, height_mm: Floats) -> Floats:
        """Half the width of the U at a height above its root."""
        height = np.clip(height_mm, 0, self.radius_mm)
        return np.asarray(np.sqrt(height * (2 * self.radius_mm - height)))
