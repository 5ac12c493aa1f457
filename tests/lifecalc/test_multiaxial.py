import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.spatial.transform import Rotation

from lifecalc import DataError
from lifecalc.loads import basquin_curve, named_curve
from lifecalc.multiaxial import (
    CRITERIA,
    Criterion,
    bending_with_torsion,
    evaluate_field,
    findley,
    findley_map,
    multiaxial_life,
    papadopoulos,
    signed_von_mises,
    von_mises,
)
from lifecalc.multiaxial.ball import smallest_ball
from lifecalc.multiaxial.plane_search import MOST_CELLS, SEARCH, search
from lifecalc.multiaxial.plane_stresses import new_work
from tests.support.tensors import findley_on_a_grid, matrices, rotated

WELD_FILE = Path(__file__).parents[2] / "fixtures/service/weld_tensor_history.csv"
WELD = np.loadtxt(WELD_FILE, delimiter=",", skiprows=1)[:, 1:]
NORMAL = named_curve("amplitude_mpa=29,cycles=5e6,slope=3")
SHEAR = named_curve("amplitude_mpa=18,cycles=1e8,slope=5")
EVERY = [Criterion(name, 400, 250) for name in CRITERIA] + [
    Criterion("findley", 400, 250, hull="circle")
]
NAMES = [*CRITERIA, "findley-circle"]


def noise(*shape):
    return np.random.default_rng(7).normal(0, 100, shape)


def test_the_weld_by_findley():
    plane = findley(WELD, 0.3)
    assert plane.value_mpa == pytest.approx(122.04, abs=0.01)
    openings = np.einsum("i,sij,j->s", plane.normal, matrices(WELD), plane.normal)
    assert openings.max() == pytest.approx(plane.normal_stress_mpa)
    line = basquin_curve(amplitude_mpa=717, b=-0.2)
    assert multiaxial_life(WELD, Criterion("findley", k=0.3), shear_curve=line) == pytest.approx(
        8680, abs=5
    )


@pytest.mark.parametrize(
    ("sign", "value", "life"), [("largest", 177.5, 21_800), ("sigma1", 90.27, 165_750)]
)
def test_the_weld_by_signed_von_mises(sign, value, life):
    criterion = Criterion("von-mises", sign=sign)
    assert criterion.value(WELD) == pytest.approx(value, rel=3e-4)
    assert multiaxial_life(WELD, criterion, curve=NORMAL) == pytest.approx(life, rel=1e-3)


@pytest.mark.parametrize(
    ("cycles", "factor"), [(1e6, 0.288), (1e5, 0.591), (2e4, 0.971), (1e4, 1.17)]
)
def test_the_weld_by_dang_van(cycles, factor):
    criterion = Criterion("dang-van", *(float(c.amplitude_at(cycles)) for c in (NORMAL, SHEAR)))
    assert criterion.limit_mpa / criterion.value(WELD) == pytest.approx(factor, abs=5e-4)


@pytest.mark.parametrize("name", ["dang-van", "papadopoulos", "crossland"])
def test_plain_bending_and_torsion_have_the_lives_of_their_curves(name):
    for load, curve, stress in ((150, 0), NORMAL, 150), ((0, 80), SHEAR, 80):
        found = multiaxial_life(
            bending_with_torsion(*load), Criterion(name, 1, 0.6), curve=NORMAL, shear_curve=SHEAR
        )
        assert found == pytest.approx(curve.life(amplitude_mpa=stress), rel=1e-6)


@pytest.mark.parametrize("criterion", EVERY[1:], ids=NAMES[1:])
def test_both_fatigue_limits_lie_on_the_criterion(criterion):
    loads = bending_with_torsion([400, 0], [0, 250])
    assert criterion.error_index(criterion.value(loads)) == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("criterion", EVERY, ids=NAMES)
def test_turning_the_axes_changes_nothing(criterion):
    torsion = bending_with_torsion(0, 200)[::30]
    cases = np.array(
        [*noise(20, 12, 6), WELD, torsion, bending_with_torsion(300, 150, 90, 50)[::30]]
    )
    # Findley's search, and the mean over slip systems, are finite.
    tolerance = {"findley": 3e-4, "papadopoulos": 1e-3}.get(criterion.name, 1e-7)
    for rotation in Rotation.random(3, random_state=1).as_matrix():
        assert criterion.value(rotated(cases, rotation)) == pytest.approx(
            criterion.value(cases), rel=tolerance
        )


@pytest.mark.parametrize("criterion", EVERY, ids=NAMES)
def test_a_field_is_each_of_its_points_and_no_stress_is_zero(criterion):
    stress = noise(2100, 6, 6) * (np.arange(2100) % 50 == 1)[:, None, None]
    told = []
    values = evaluate_field(stress, criterion, lambda *done: told.append(done))
    assert values[[0, 1, 2051]] == pytest.approx(
        [0, *(float(criterion.value(stress[at])) for at in (1, 2051))]
    )
    assert told == [(2000, 2100), (2100, 2100)]


def test_findleys_search_finds_the_peak_of_a_fine_grid():
    for history in [*noise(3, 12, 6), noise(3, 6) + 10 * noise(6), noise(6) * noise(5, 1)]:
        assert findley(history, 0.3).value_mpa == pytest.approx(
            findley_on_a_grid(history, 0.3, 1.5), rel=1e-3
        )


@pytest.mark.parametrize("hull", ["rectangle", "circle"])
@pytest.mark.parametrize("k", [0, 0.3, 2])
def test_findleys_closed_forms_agree_with_its_search(k, hull):
    proportional = noise(30, 1, 6) * noise(30, 3, 1)
    angles = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    sines = np.array([np.cos(angles), np.sin(angles), angles * 0 + 1]).T @ noise(4, 3, 6)
    for stress in proportional, sines:
        disturbed = stress + 1e-6 * np.random.default_rng(1).normal(0, 100, stress.shape)
        exact = findley(stress, k, hull)
        assert exact.value_mpa == pytest.approx(
            findley(disturbed, k, hull).value_mpa, rel=5e-4, abs=0.5
        )
        x, y, z = exact.normal[0]
        angle = np.degrees([[math.acos(z)], [math.atan2(y, x)]])
        assert findley_map(stress[0], k, *angle, hull).item() == pytest.approx(exact.value_mpa[0])


@pytest.mark.parametrize("circle", [False, True])
def test_the_compiled_search_is_the_plain_one(circle):
    stress, found = noise(2, 40, 6), np.empty((2, 2, 5))
    for loop, out in zip((search, SEARCH.for_job(60)), found, strict=True):
        loop(
            stress,
            False,
            np.full(2, 400.0),
            0.3,
            circle,
            new_work(40),
            np.empty((2, MOST_CELLS, 4)),
            out,
        )
    assert found[0] == pytest.approx(found[1])


def test_the_circle_and_the_rectangle_of_a_triangular_shear_path():
    corners = np.zeros((3, 6))
    corners[:, 4], corners[:, 5] = (
        100 * np.cos([0, 2.0944, 4.1888]),
        100 * np.sin([0, 2.0944, 4.1888]),
    )
    on_z = [findley_map(corners, 0, [0], [0], hull).item() for hull in ("circle", "rectangle")]
    assert on_z == pytest.approx([100, 100 * math.sqrt(1.5) * math.cos(math.radians(15))], rel=1e-4)


@pytest.mark.parametrize("flat", [1, 2, 3, 5])
def test_the_balls_centre_is_a_mean_of_the_points_on_its_sphere(flat):
    lattice = np.array(list(itertools.product([0.0, 1], repeat=5)))[None, :, :flat]
    for paths in noise(40, 3, flat), noise(40, 30, flat), noise(40, 30, flat).round(-2), lattice:
        paths = paths @ np.linalg.qr(noise(5, 5))[0][:flat] + 1e4  # noqa: PLW2901
        for path, centre, radius in zip(paths, *smallest_ball(paths), strict=True):
            rim = (path - centre)[
                np.linalg.norm(path - centre, axis=1) > radius * (1 - 1e-7) - 1e-9
            ]
            misfit = nnls(np.vstack([rim.T / (radius or 1), np.ones(len(rim))]), [0] * 5 + [1])[1]
            assert misfit < 1e-6


@pytest.mark.parametrize("phase_deg", [0, 37, 90, 180])
def test_papadopoulos_is_blind_to_phase(phase_deg):
    value = papadopoulos(bending_with_torsion(300, 200, phase_deg, 80, 90), 0.2)
    assert value == pytest.approx(math.sqrt(300**2 / 3 + 200**2) + 0.2 * 380 / 3, rel=5e-5)


@pytest.mark.parametrize("sign", ["largest", "sigma1"])
@pytest.mark.parametrize("tension", [0, 1, -1, 300])
def test_reversed_torsion_is_never_harmless_by_signed_von_mises(sign, tension):
    two_steps = [[tension, 0, 0, 100, 0, 0], [tension, 0, 0, -100, 0, 0]]
    for history in two_steps, bending_with_torsion(0, 100, sigma_m_mpa=tension):
        signed = signed_von_mises(history, sign)
        assert signed.blind
        assert signed.amplitude_mpa == pytest.approx(100 * math.sqrt(3))


def test_von_mises_agrees_with_pylife():
    from pylife.stress.equistress import signed_mises_abs_max_principal

    stress = noise(200, 6)
    assert signed_von_mises(stress).history_mpa == pytest.approx(
        signed_mises_abs_max_principal(*stress.T)
    )
    assert von_mises(stress) == pytest.approx(abs(signed_mises_abs_max_principal(*stress.T)))


def test_ranges_of_validity():
    assert Criterion("papadopoulos", 400, 250).warnings == []
    assert "0.577 to 0.8" in Criterion("papadopoulos", 96.1, 91.2).warnings[0]
    assert "0.5 to 1" in Criterion("dang-van", 400, 150).warnings[0]
    for arguments, message in [
        (("findley", 100, 100), "give k"),
        (("crossland", 400), "needs the fatigue limits"),
        (("sines",), "is not one of"),
    ]:
        with pytest.raises(DataError, match=message):
            Criterion(*arguments)


@pytest.mark.parametrize(
    "stress", [np.zeros(6), np.zeros((0, 6)), np.zeros((2, 5)), [[np.nan] * 6]]
)
def test_what_is_no_history_is_refused(stress):
    with pytest.raises(DataError, match="stress"):
        findley(stress, 0.3)
