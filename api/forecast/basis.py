"""What a prediction rests on: the stress factors and their source, and the crack's site."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from api.document import Document, with_reason
from api.forecast.own_files import Profile
from lifecalc import DataError, Material, area_method, line_method, point_method
from lifecalc import critical_distance_mm as critical_distance
from lifecalc.arrays import Floats
from lifecalc.notch import Bar, HotSpot, NotchModel, hot_spot

DOUBTFUL_PERCENT = 5
_READINGS = {"k_point": point_method, "k_line": line_method, "k_area": area_method}
_PATH_POINTS = 60


@dataclass(frozen=True)
class Site:
    """The model's hot spot under one loading."""

    model: NotchModel
    theta_deg: float
    bending_to_torsion: float
    spot: HotSpot

    @classmethod
    def of(cls, model: NotchModel, theta_deg: float, ratio: float) -> "Site":
        return cls(model, theta_deg, ratio, hot_spot(model, theta_deg, ratio))

    @property
    def reversible(self) -> bool:
        """Whether the reversed load stresses a mirror image of the site alike."""
        one_sided = self.model.bar.shape == "lateral" and self.theta_deg < 90
        return not (one_sided and self.bending_to_torsion)


@dataclass(frozen=True)
class Given:
    """The user's own factors and stress table. `owner` is `plan` or `table`."""

    owner: str = "plan"
    factors: Mapping[str, float] = field(default_factory=dict)
    profile: Profile | None = None


def stress_profile(given: Given, site: Site | None) -> tuple[Floats, Floats] | None:
    """The user's table before the model's profile; either is scaled to a given `k_surface`."""
    if given.profile:
        depths, ks = map(np.array, given.profile)
    elif site:
        depths, ks = site.spot.depth_mm, site.spot.von_mises
    else:
        return None
    return depths, ks * (given.factors.get("k_surface", ks[0]) / ks[0])


def factors_document(
    given: Given, site: Site | None, missing: str, material: Material, load_ratio: float
) -> Document:
    """`factors`, or null. `missing` says why there is no `site`."""
    profile = None if len(given.factors) == 2 else stress_profile(given, site)
    if profile is None and not given.factors:
        return with_reason("factors", None, f"{missing}; or give k_surface and k_line")
    values: dict[str, float] = {}
    a0_mm, reason = None, "it is not given" + f", and {missing}" * (site is None)
    try:
        a0_mm = float(critical_distance(material, load_ratio if load_ratio < 1 else 0))
        for name, read in _READINGS.items():
            values |= {name: float(read(*profile, a0_mm))} if profile else {}
    except DataError as error:
        reason = str(error) if profile else reason
    if profile:
        values["k_surface"] = float(profile[1][0])
    if "k_line" in given.factors and "k_line" in values:
        scale = given.factors["k_line"] / values["k_line"]
        values = {name: scale * value for name, value in values.items()}
    elif "k_line" in given.factors:
        values = {}
    values = {name: round(value, 4) for name, value in values.items()} | dict(given.factors)
    document: Document = {}
    for name in ("k_surface", *_READINGS):
        document |= with_reason(name, values.get(name), reason)
    document |= with_reason("critical_distance_mm", a0_mm, "the material card gives none")
    return {"factors": document | _source(given, site if profile else None)}


def _source(given: Given, site: Site | None) -> Document:
    own = f"the {given.owner}'s {' and '.join(given.factors)}"
    if len(given.factors) == 2 or not (given.profile or site):
        return {"source": given.owner, "note": f"The stress factors are the {given.owner}'s."}
    error: Document = {}
    if given.profile or site is None:
        source, origin = "stress_table", "the stress table"
    else:
        source = "model"
        origin = f"Beachmark's finite-element model of {site.model.bar}"
        error = {"discretisation_error_percent": round(site.spot.error_percent, 2)}
    if given.factors:
        source, origin = f"{given.owner}_and_{source}", f"{origin}, scaled to {own}"
    return {"source": source, "note": f"The stress factors are from {origin}.", **error}


def crack_document(site: Site | None, missing: str, with_path: bool = True) -> Document:
    if site is None:
        return with_reason("predicted_crack", None, missing)
    spot = site.spot
    crack = {
        "angle_deg": round(spot.angle_deg, 2),
        "site_offset_mm": round(spot.offset_mm, 2),
        "site_mm": spot.point_mm.round(3).tolist(),
        "face": spot.face,
        "where": _where(site, site.model.bar),
    }
    if with_path:
        every = math.ceil(len(spot.path_mm) / _PATH_POINTS)
        kept = np.vstack([spot.path_mm[:-1:every], spot.path_mm[-1]])
        crack["path_mm"] = kept.round(3).tolist()
    return {"predicted_crack": crack}


def cautions(site: Site | None) -> list[str]:
    if site is None:
        return []
    found = []
    if site.spot.face == "skin" and site.model.bar.shape != "plain":
        found.append("Under this loading the bar's own surface is more stressed than the notch.")
    if site.spot.error_percent > DOUBTFUL_PERCENT:
        found.append(
            f"The stress changed by {site.spot.error_percent:.0f} % when the model was refined, "
            "so the factors of so sharp a notch are rough."
        )
    return found


def _where(site: Site, bar: Bar) -> str:
    """Where to point the camera."""
    offset, twisted = site.spot.offset_mm, site.bending_to_torsion == 0
    if site.spot.face == "bore":
        mouths = "either mouth" if twisted or site.theta_deg == 90 else "the stretched mouth"
        turn = math.degrees(math.atan2(*np.abs(site.spot.point_mm[:0:-1])))
        return (
            f"in the hole, {offset:.1f} mm below {mouths}, {turn:.0f}° round from the cross-section"
        )
    if site.spot.face == "skin" or bar.shape == "groove":
        place = "on the bar's own surface" if site.spot.face == "skin" else "in the groove"
        if twisted and bar.shape in ("groove", "plain"):
            return f"{place}, anywhere round the bar"
        turn = math.degrees(abs(math.atan2(*site.spot.point_mm[1::-1])))
        return f"{place}, {turn:.0f}° round the bar from where θ is measured"
    if offset < 0.05 * bar.half_root_mm:
        return "at the middle of the notch root"
    side = "either end" if twisted or site.theta_deg == 0 else "the end that bending stretches"
    return (
        f"{offset:.1f} mm from the middle of the notch root towards {side}, "
        f"{bar.half_root_mm - offset:.1f} mm short of the edge"
    )
