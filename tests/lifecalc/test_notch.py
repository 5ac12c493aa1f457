"""The shipped models, and all that is read from a model. None of this needs the solver."""

import doctest
import itertools
import math

import numpy as np
import pytest

import lifecalc.notch
from lifecalc import DataError, line_method
from lifecalc.notch import (
    Bar,
    NoModelError,
    hot_spot,
    neuber_kf,
    notch_model,
    peterson_kf,
    steel_lengths_mm,
    surface_mesh,
    write_vtu,
)
from lifecalc.notch.tensors import as_matrix, first_principal, von_mises
from tests.support.notch import cache, no_solver, rows_of  # noqa: F401


@pytest.fixture
def model(no_solver):  # noqa: F811
    return notch_model(Bar(16))


def test_the_packages_example():
    assert doctest.testmod(lifecalc.notch) == (0, 5)


@pytest.mark.parametrize("row", rows_of("independent_fe.csv"), ids=lambda row: row["k_line"])
def test_the_independent_solution(model, row):
    known = {key: float(value) for key, value in row.items()}
    spot = hot_spot(model, known["theta_deg"], known["bending_to_torsion"])
    k_line = line_method(spot.depth_mm, spot.von_mises, 0.124)
    expected = known["k_principal"], known["k_surface"], known["k_line"]
    assert (spot.k_principal, spot.k_surface, k_line) == pytest.approx(expected, rel=0.01)
    assert spot.angle_deg == pytest.approx(known["angle_deg"], abs=0.5)
    assert spot.offset_mm == pytest.approx(known["site_offset_mm"], abs=0.5)
    assert 0 < spot.error_percent < 1.5
    assert spot.opening[0] == pytest.approx(spot.k_principal)


def test_pure_bending_and_pure_torsion_are_the_limits(model):
    bent, twisted = hot_spot(model, 0, math.inf), hot_spot(model, 0, 0)
    assert (bent.angle_deg, bent.offset_mm) == pytest.approx((0, 0), abs=0.5)
    assert bent.k_surface == pytest.approx(hot_spot(model, 0, 1e4).k_surface, rel=1e-3)
    assert twisted.k_principal == pytest.approx(
        2e-4 * hot_spot(model, 30, 1e-4).k_principal, rel=1e-3
    )


def test_the_surface_is_free_of_traction_and_its_peak_is_the_site(model):
    mesh, spot = surface_mesh(model, 45, 1), hot_spot(model, 45, 1)
    traction = np.einsum("nij,nj->ni", as_matrix(mesh.stress), mesh.normals)
    assert np.percentile(np.linalg.norm(traction, axis=1), 99) < 0.02 * spot.k_principal
    peak = first_principal(mesh.stress).argmax()
    assert mesh.points_mm[peak] == pytest.approx(spot.point_mm, abs=0.3)
    fall = (1 - spot.von_mises[1] / spot.k_surface) / spot.depth_mm[1]
    assert mesh.gradient_per_mm[peak] == pytest.approx(fall, rel=0.08)
    a, b, c = mesh.points_mm[mesh.triangles].swapaxes(0, 1)
    assert np.all((np.cross(b - a, c - a) * mesh.normals[mesh.triangles[:, 0]]).sum(axis=1) > 0)


def test_far_from_the_notch_the_stress_is_the_beams(model):
    mesh = surface_mesh(model, 30, 2)
    far = np.abs(mesh.points_mm[:, 2]) > 13
    x, y, _ = mesh.points_mm[far].T / 8
    bending = x * math.cos(math.pi / 6) + y / 2
    beam = np.column_stack([0 * x, 0 * x, bending, 0 * x, x / 4, -y / 4])
    assert np.abs(mesh.stress[far] - beam).mean() < 0.01


@pytest.mark.parametrize(("theta", "ratio"), [(0, 2), (45, 2), (90, 1), (0, math.inf)])
def test_the_path_lies_in_the_notch_at_right_angles_to_the_first_principal(model, theta, ratio):
    spot, mesh = hot_spot(model, theta, ratio), surface_mesh(model, theta, ratio)
    path = spot.path_mm
    assert np.hypot(path[:, 0] - 6.5, path[:, 2]) == pytest.approx(1.5, abs=0.002)
    assert np.ptp(path[:, 1]) > 3
    for start, end in itertools.pairwise(path):
        if (length := math.dist(start, end)) > 1e-6:
            nearest = np.linalg.norm(mesh.points_mm - start, axis=1).argmin()
            pull = np.linalg.eigh(as_matrix(mesh.stress[nearest]))[1][:, -1]
            assert abs(pull @ (end - start)) / length < 0.15


def test_a_bar_of_the_same_proportions_shares_the_model(model):
    small, large = hot_spot(model, 45, 2), hot_spot(notch_model(Bar(32, 3, 6), 0.3), 45, 2)
    assert (large.k_surface, large.offset_mm) == pytest.approx(
        (small.k_surface, 2 * small.offset_mm)
    )
    assert large.depth_mm == pytest.approx(2 * small.depth_mm)


def test_the_vtu_file_carries_the_tensor(model, tmp_path):
    meshio = pytest.importorskip("meshio")
    mesh = surface_mesh(model, 45, 2)
    write_vtu(mesh, tmp_path / "entalhe ç.vtu")
    read = meshio.read(tmp_path / "entalhe ç.vtu")
    assert np.allclose(read.point_data["stress"], mesh.stress, atol=1e-5)
    assert np.allclose(read.point_data["von_mises"], von_mises(mesh.stress), atol=1e-5)
    assert np.array_equal(read.cells_dict["triangle"], mesh.triangles)


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ((16, 1.5, 8), "less than the bar's radius"),
        ((16, 1.5, -1), "depth must be above zero"),
        ((16, 0, 3), "radius must be above zero"),
        ((16, math.nan, 3), "radius must be above zero"),
        ((16, 0.001, 3), "beyond the model, which takes 0.064 to"),
        ((-16, 1.5, 3), "diameter"),
        ((16, 8, 3, "hole"), "less than the bar's radius"),
        ((16, 1.5, 3, "vee"), "one of lateral"),
    ],
)
def test_an_impossible_bar_is_refused(sizes, cause):
    with pytest.raises(DataError, match=cause):
        Bar(*sizes)


@pytest.mark.parametrize(("theta", "ratio"), [(91, 2), (math.nan, 2), (45, -1), (45, math.nan)])
def test_an_impossible_loading_is_refused(model, theta, ratio):
    with pytest.raises(DataError, match="must be 0"):
        hot_spot(model, theta, ratio)


@pytest.mark.usefixtures("no_solver")
@pytest.mark.parametrize(("bar", "poisson"), [(Bar(20), 0.296), (Bar(16), 0.33)])
def test_without_the_extra_its_install_command_is_named(bar, poisson):
    with pytest.raises(NoModelError, match="pip install ngsolve"):
        notch_model(bar, poisson)


def test_fatigue_notch_factors_by_hand():
    assert (peterson_kf(3, 1, 0.25), neuber_kf(3, 1, 0.25)) == pytest.approx((2.6, 7 / 3))
    assert steel_lengths_mm(720) == pytest.approx((0.170, 0.1), rel=0.002)
    with pytest.raises(DataError, match="Kt must be 1"):
        peterson_kf(0.9, 1, 0.25)
    with pytest.raises(DataError, match="only for steels"):
        steel_lengths_mm(100)
