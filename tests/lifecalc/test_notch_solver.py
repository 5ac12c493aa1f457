"""New solutions, against exact and handbook values and against the shipped ones."""

import math

import numpy as np
import pytest

from lifecalc.notch import Bar, NoModelError, hot_spot, notch_model, surface_mesh
from lifecalc.notch.store import SHIPPED, STANDARD_BARS, STEEL_POISSON, file_name, solved_apart
from tests.support.notch import VALIDATION, cache  # noqa: F401

pytest.importorskip("ngsolve", reason="needs the extra fe")


def is_on_the_page(case, reference, found):
    """To within what another platform's mesh would change."""
    (line,) = (each for each in VALIDATION.read_text("utf-8").splitlines() if case in each)
    *_, printed_reference, printed, _ = line.split("|")
    assert float(printed_reference) == pytest.approx(reference, abs=0.001)
    assert float(printed) == pytest.approx(found, rel=0.005)


@pytest.mark.parametrize("bar", STANDARD_BARS, ids=["16", "14"])
def test_the_shipped_models_are_current(bar):
    """If not: python -m lifecalc.notch.regenerate"""
    assert len(list(SHIPPED.iterdir())) == len(STANDARD_BARS)
    shipped, fresh = notch_model(bar), solved_apart(bar, STEEL_POISSON)
    assert shipped.origin == "shipped"
    assert shipped.unknowns == pytest.approx(fresh.unknowns, rel=0.1)
    for old, new in zip(shipped.stresses, fresh.stresses, strict=True):
        assert np.percentile(np.abs(old - new), 99.5) < 0.02


def test_a_plain_bar_is_exact_and_is_solved_once(cache):  # noqa: F811
    with pytest.raises(NoModelError, match="needs a finite-element solution"):
        notch_model(Bar(10, depth_mm=0), solve=False)
    cache.mkdir(parents=True)
    (cache / file_name(Bar(10, depth_mm=0), 0.33)).write_bytes(b"PK\x03\x04 cut short")
    model = notch_model(Bar(10, depth_mm=0), 0.33)
    mesh, spot = surface_mesh(model, 60, 1), hot_spot(model, 60, 1)
    x, y, _ = mesh.points_mm.T / 5
    exact = np.column_stack([0 * x, 0 * x, x / 2 + y * math.sqrt(0.75), 0 * x, x / 2, -y / 2])
    assert np.abs(mesh.stress - exact).max() < 0.003
    assert (spot.k_principal, spot.angle_deg) == pytest.approx(
        (0.5 + math.sqrt(0.5), 22.5), rel=0.002
    )
    assert spot.von_mises == pytest.approx(math.sqrt(1.75) * (1 - spot.depth_mm / 5), abs=0.003)
    is_on_the_page("Plain bar", math.sqrt(1.75), spot.k_surface)

    again = notch_model(Bar(20, shape="plain"), 0.33, solve=False)
    assert (model.origin, again.origin, len(list(cache.iterdir()))) == ("solved", "cached", 1)
    assert hot_spot(again, 60, 1).k_surface == spot.k_surface


def test_a_semicircular_groove_has_petersons_factors():
    """The fits to Peterson's charts, in x = 2t/D and on the net section."""
    model, x = notch_model(Bar(16, 2, 2, "groove")), 0.25
    for case, ratio, terms in (
        ("2 mm, bending", math.inf, (3.032, -7.431, 10.390, -5.009)),
        ("2 mm, torsion", 0, (2, -3.555, 4.898, -2.365)),
    ):
        handbook = sum(term * x**power for power, term in enumerate(terms))
        found = hot_spot(model, 20, ratio).k_principal * (1 - x) ** 3
        assert found == pytest.approx(handbook, rel=0.04)
        is_on_the_page(case, handbook, found)


def test_a_small_hole_has_kirschs_factors():
    model = notch_model(Bar(16, 0.5, shape="hole"))
    for case, ratio, exact, angle_deg in (("mm, bent", math.inf, 3, 0), ("mm, twisted", 0, 4, 45)):
        spot = hot_spot(model, 0, ratio)
        assert (spot.face, spot.k_principal) == ("bore", pytest.approx(exact, rel=0.04))
        assert spot.angle_deg == pytest.approx(angle_deg, abs=2)
        is_on_the_page(case, exact, spot.k_principal)
    neutral = hot_spot(model, 90, math.inf)
    assert (neutral.face, neutral.k_surface) == ("skin", pytest.approx(1, abs=0.01))


def test_a_slow_solution_is_given_up(cache):  # noqa: F811
    with pytest.raises(NoModelError, match=r"took more than 0\.1 s"):
        notch_model(Bar(20), timeout_s=0.1)
    assert not cache.exists()
