"""The specimen, and the lever that turns one force into bending and torsion."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, Strict, model_validator

from rig.fields import AnyCase, Flag, Length, Line, Positive, Section

StressFactor = Annotated[float, Strict(), Field(ge=0.05, le=50)]


class Notch(Section):
    """A U-shaped slot across one side (`lateral`), a `groove` all round, or a cross `hole`."""

    radius_mm: Length
    depth_mm: Length
    shape: Annotated[Literal["lateral", "groove", "hole"], AnyCase] = "lateral"

    @model_validator(mode="before")
    @classmethod
    def _hole_has_no_depth(cls, given: Any) -> Any:
        """Its radius stands in, for the virtual specimen and camera, which know only the slot."""
        if not isinstance(given, dict) or str(given.get("shape")).strip().lower() != "hole":
            return given
        if given.get("depth_mm", radius_mm := given.get("radius_mm")) != radius_mm:
            raise ValueError("a hole goes right through, so leave depth_mm out")
        return given | {"depth_mm": radius_mm}


class Specimen(Section):
    """A notched round bar. Stress factors or a stress table replace the notch model's."""

    id: Line
    material: Line
    diameter_mm: Annotated[float, Strict(), Field(ge=1, le=500)]
    theta_deg: Annotated[float, Strict(), Field(ge=0, le=90)]
    notch: Notch
    k_surface: StressFactor | None = None
    k_line: StressFactor | None = None
    aspect_ratio: Annotated[float, Strict(), Field(ge=0.02, le=2)] | None = None
    stress_table: Line | None = None
    stress_table_nominal_mpa: Positive | None = None
    calibration: Line | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        half = self.diameter_mm / 2
        for key, size in (("radius_mm", self.notch.radius_mm), ("depth_mm", self.notch.depth_mm)):
            if size >= half:
                raise ValueError(
                    f"notch.{key} is {size:g}, and must be less than the bar's radius, {half:g} mm"
                )
        if self.k_surface and self.k_line and self.k_line > self.k_surface:
            raise ValueError("k_line is above k_surface, but stress falls with depth; swapped?")
        if (self.stress_table is None) != (self.stress_table_nominal_mpa is None):
            raise ValueError(
                "stress_table goes with stress_table_nominal_mpa, the nominal bending stress "
                "that its model was loaded to"
            )
        return self


class Fixture(Section):
    """A force F gives the torque F·L1 and the bending moment F·L1·L2/L3 (Vieira, 2017)."""

    l1_mm: Annotated[float, Strict(), Field(ge=1, le=10_000)]
    l2_mm: Annotated[float, Strict(), Field(ge=1, le=10_000)]
    l3_mm: Annotated[float, Strict(), Field(ge=1, le=10_000)]
    reversed_load: Flag = False

    @property
    def bending_to_torsion(self) -> float:
        return self.l2_mm / self.l3_mm

    def torque_n_mm(self, force_n: float) -> float:
        return force_n * self.l1_mm

    def moment_n_mm(self, force_n: float) -> float:
        return self.torque_n_mm(force_n) * self.bending_to_torsion

    def bending_mpa(self, force_n: float, diameter_mm: float) -> float:
        """Nominal stresses are those of the full section."""
        return 32 * self.moment_n_mm(force_n) / (math.pi * diameter_mm**3)

    def shear_mpa(self, force_n: float, diameter_mm: float) -> float:
        return 16 * self.torque_n_mm(force_n) / (math.pi * diameter_mm**3)

    def von_mises_mpa(self, force_n: float, diameter_mm: float) -> float:
        shear = math.sqrt(3) * self.shear_mpa(force_n, diameter_mm)
        return math.hypot(self.bending_mpa(force_n, diameter_mm), shear)
