"""The fatigue notch factor Kf, for a notch of which only Kt and the root radius are known."""

import math

from lifecalc.errors import DataError

STEEL_RANGE_MPA = 345, 1725
"""The tensile strengths for which the two estimates of a steel's length are commonly used."""


def peterson_kf(kt: float, radius_mm: float, length_mm: float) -> float:
    """Peterson's Kf = 1 + (Kt − 1)/(1 + a/ρ)."""
    return 1 + (kt - 1) / (1 + _checked_ratio(kt, radius_mm, length_mm))


def neuber_kf(kt: float, radius_mm: float, length_mm: float) -> float:
    """Neuber's Kf = 1 + (Kt − 1)/(1 + √(a/ρ))."""
    return 1 + (kt - 1) / (1 + math.sqrt(_checked_ratio(kt, radius_mm, length_mm)))


def steel_lengths_mm(ultimate_mpa: float) -> tuple[float, float]:
    """Estimates of Peterson's a = 0.0254·(2070/Su)^1.8 and Neuber's a = 10^(−(Su − 134)/586)."""
    low, high = STEEL_RANGE_MPA
    if not low <= ultimate_mpa <= high:
        raise DataError(
            f"the material's length is estimated only for steels of {low} to {high:,} MPa, "
            f"not {ultimate_mpa:g} MPa; give the length itself"
        )
    return 0.0254 * (2070 / ultimate_mpa) ** 1.8, 10 ** (-(ultimate_mpa - 134) / 586)


def _checked_ratio(kt: float, radius_mm: float, length_mm: float) -> float:
    if not 1 <= kt <= 1000:
        raise DataError(f"Kt must be 1 to 1,000, not {kt:g}")
    for name, size_mm in (("notch radius", radius_mm), ("material's length", length_mm)):
        if not 1e-6 <= size_mm <= 10_000:
            raise DataError(f"the {name} must be 0.000001 to 10,000 mm, not {size_mm:g}")
    return length_mm / radius_mm
