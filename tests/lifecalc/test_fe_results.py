import meshio
import numpy as np
import pytest

from lifecalc import DataError
from lifecalc.multiaxial import (
    StressField,
    read_field,
    relative_gradient,
    support_factor,
    von_mises,
)
from lifecalc.multiaxial.vtu import write_vtu
from tests.support.models import frd_text, plate_with_a_hole, report_text
from tests.support.public import public

CORNERS = {7: (0, 0, 0), 3: (1, 0, 0), 12: (0, 1, 0), 20: (0, 0, -1)}
# xx, yy, zz, xy, yz, zx in the file, and so 1, 2, 3, 4, 6, 5 when read.
STEP = {node: node * np.array([1, -2, 3, 4, 5, 6]) for node in CORNERS}
FRD = frd_text(CORNERS, [(3, [7, 3, 12, 20])], [STEP, {n: -s for n, s in STEP.items()}])
NAMES = ["Node Label", "S.Max. Principal", "S.S11", "S.S22", "S.S33", "S.S12", "S.S13", "S.S23"]


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def vtu(folder, point_data=None, cell_data=None):
    mesh = meshio.Mesh(np.eye(3), [("triangle", [[0, 1, 2]])], point_data, cell_data)
    mesh.write(folder / "modèle.vtu")
    return folder / "modèle.vtu"


@pytest.mark.parametrize(
    ("name", "size", "greatest", "mean", "nodes", "points", "first"),
    [
        ("beamp1rotate", (261, 32), 55.4884, 10.8061, [5, 6, 7, 8], [4, 5, 6, 7],
         [-4.26992, -4.26991, 35.5277, -1.34751, -15.7569, -15.7568]),
        ("membrane3", (80, 4), 12.2225, 6.8963, [24, 27, 30, 33], [2, 5, 8, 11],
         [4.38472, 4.38472, -0.00451164, 6.5859, -0.0224656, -0.0224656]),
    ],
)  # fmt: skip
def test_calculix_in_both_formats(name, size, greatest, mean, nodes, points, first):
    frd, twin = (read_field(public(f"fe/calculix/{name}.{form}")) for form in ("frd", "vtu"))
    mises = von_mises(frd.stress_mpa[:, 0])
    assert (len(mises), len(frd.cells[0][1])) == size
    assert [mises.max(), mises.mean()] == pytest.approx([greatest, mean], abs=1e-4)
    worst = mises > mises.max() * (1 - 1e-5)
    assert (frd.labels["node"][worst].tolist(), twin.labels["point"][worst].tolist()) == (
        nodes,
        points,
    )
    assert frd.stress_mpa[worst][0, 0].tolist() == first
    assert twin.stress_mpa == pytest.approx(frd.stress_mpa, abs=2e-6)
    assert twin.points_mm == pytest.approx(frd.points_mm)
    assert twin.cells[0][1].tolist() == frd.cells[0][1].tolist()


def test_abaqus_shell_with_two_faces():
    field = read_field(public("fe/abaqus_rpt/weldPlate.rpt"))
    mises, labels = von_mises(field.stress_mpa[:, 0]), field.labels
    assert [len(set(labels[key])) for key in ("element", "node", "face")] == [40, 200, 2]
    worst, lower = mises.argmax(), np.where(labels["face"] == "SNEG", mises, 0)
    assert [labels[key][worst] for key in ("element", "node", "face")] == [314, 52, "SPOS"]
    assert field.stress_mpa[worst, 0].tolist() == [68.5454, 228.812, 0, -0.00370855, 0, 0]
    assert [len(mises), mises.max(), lower.max()] == pytest.approx(
        [640, 203.3947, 200.3977], abs=1e-4
    )
    assert labels["node"][lower.argmax()] == 52


def test_abaqus_with_no_header():
    field = read_field(public("fe/abaqus_rpt/manifold_1.rpt"))
    mises = von_mises(field.stress_mpa[:, 0])
    worst = np.argsort(-mises)[:2]
    assert (len(mises), field.labels["node"][worst].tolist()) == (10_645, [21350, 21447])
    assert mises[worst] == pytest.approx([235.1761, 232.2952], abs=1e-4)
    assert field.stress_mpa[worst[0], 0].tolist() == [
        -228.591,
        4.46706,
        -1.7764,
        -28.179,
        -2.86287,
        -0.597469,
    ]
    assert "no header" in field.notes[0]


@pytest.mark.parametrize(("digits", "end"), [(2, "\n"), (3, "\r\n")])
def test_frd_steps_and_fields_that_touch(tmp_path, digits, end):
    text = frd_text(CORNERS, [(3, [7, 3, 12, 20])], [STEP, STEP], digits).replace("\n", end)
    (tmp_path / "job.out").write_bytes(text.encode())
    field = read_field(tmp_path / "job.out")
    assert field.labels["node"].tolist() == [3, 7, 12, 20]
    assert field.stress_mpa[0].tolist() == [[3, -6, 9, 12, 18, 15]] * 2
    assert field.points_mm[field.cells[0][1][0]].tolist() == list(map(list, CORNERS.values()))


def test_a_quadratic_wedge_goes_from_frd_to_vtu(tmp_path):
    nodes = dict(enumerate(np.random.default_rng(1).normal(size=(15, 3)), 1))
    text = frd_text(nodes, [(5, list(nodes))], [dict.fromkeys(nodes, np.ones(6))])
    field = read_field(written(tmp_path, "a.frd", text))
    write_vtu(field, {"S": field.stress_mpa[:, 0]}, tmp_path / "a.vtu")
    ((kind, rows),) = read_field(tmp_path / "a.vtu").cells
    assert (kind, rows.tolist()) == ("wedge15", [[*range(9), 12, 13, 14, 9, 10, 11]])


def test_abaqus_frames_are_steps_and_regions_are_more_points(tmp_path):
    names = [*NAMES, "COORD.COOR1", "COORD.COOR2"]
    text = "".join(
        report_text(names, [[1, 999, frame * size, 2, 3, 4, 5, 6, size, 8]], frame, region)
        for frame in (1, 2)
        for region, size in (("A", 10), ("B", 30))
    )
    field = read_field(written(tmp_path, "a.rpt", text))
    assert field.stress_mpa[..., 0].tolist() == [[10, 20], [30, 60]]
    assert field.stress_mpa[1, 1].tolist() == [60, 2, 3, 4, 5, 6]
    assert field.labels["region"].tolist() == ["A", "B"]
    assert field.points_mm.tolist() == [[10, 8, 0], [30, 8, 0]]


def test_the_ways_in_which_a_vtu_holds_stress(tmp_path):
    def rows(*values):
        return np.tile(np.array(values, float), (3, 1))

    separate = dict(
        zip(("S11", "S22", "S33", "S12", "S13", "S23"), rows(1, 2, 3, 4, 5, 6).T, strict=True)
    )
    for arrays in (
        {"Stress": rows(1, 2, 3, 4, 6, 5), "strain": rows(0, 0, 0, 0, 0, 0)},
        {"cauchy_stress": rows(1, 4, 5, 4, 2, 6, 5, 6, 3)},
        separate,
    ):
        assert read_field(vtu(tmp_path, arrays)).stress_mpa[0].tolist() == [[1, 2, 3, 4, 5, 6]]
    path = vtu(tmp_path, {"S": rows(1, 2, 3, 4, 5, 6)})
    names = " ".join(f'ComponentName{at}="{name}"' for at, name in enumerate(separate))
    path.write_text(path.read_text("utf-8").replace('Name="S"', f'Name="S" {names}'), "utf-8")
    assert read_field(path).stress_mpa[0].tolist() == [[1, 2, 3, 4, 5, 6]]
    steps = {f"S_{step}": rows(step, 0, 0, 0, 0, 0) for step in (10, 2, 1)}
    assert read_field(vtu(tmp_path, steps)).stress_mpa[0, :, 0].tolist() == [1, 2, 10]
    path = vtu(tmp_path, {"S": rows(*[1] * 6), "residual_stress": rows(*[2] * 6)})
    assert read_field(path, "residual_stress").stress_mpa.max() == 2
    with pytest.raises(DataError, match="name one with --array"):
        read_field(path)
    field = read_field(vtu(tmp_path, cell_data={"S": [np.ones((1, 6))]}))
    assert field.places_mm == pytest.approx(np.full((1, 3), 1 / 3))
    write_vtu(field, {"value_mpa": np.array([5.0])}, tmp_path / "out.vtu")
    assert meshio.read(tmp_path / "out.vtu").cell_data["value_mpa"] == [[5]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.frd", FRD[: len(FRD) - 200], "cut short|not a node"),
        ("a.frd", FRD.replace(" 9999", ""), "cut short"),
        ("a.frd", FRD.replace(" 7.00000E+00", "         NaN"), "line 20: not a node"),
        ("a.frd", FRD.replace("STRESS", "TOSTRAIN"), "no STRESS"),
        ("a.frd", FRD.replace("    1           1\n", "    1           2\n"), "binary"),
        ("a.frd", "hello", "not a CalculiX"),
        ("a.vtu", "<VTKFile", "not a VTU"),
        ("a.vtu", "", "not a VTU"),
        ("a.rpt", report_text(NAMES, [[1] * 8, [2, *["NoValue"] * 7]]), "line 10: not 8 numbers"),
        ("a.rpt", report_text(NAMES[:2], [[1, 5]]), "no rows of stress"),
        ("a.rpt", "1 2.0 3.0 4.0\n", "a label and six stresses"),
        ("a.csv", "1,2", "not a VTU, a CalculiX"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_result_is_refused(tmp_path, name, text, message):
    with pytest.raises(DataError, match=f"{name}: .*({message})"):
        read_field(written(tmp_path, name, text))


def test_a_vtu_with_no_stress_or_with_a_nan_is_refused(tmp_path):
    with pytest.raises(DataError, match="It holds U"):
        read_field(vtu(tmp_path, {"U": np.eye(3)}))
    with pytest.raises(DataError, match="point 2: the stress is not a number"):
        read_field(vtu(tmp_path, {"S": np.ones((3, 6)) * [[1], [1], [np.nan]]}))


@pytest.mark.parametrize("meshed", [True, False])
def test_the_gradient_at_a_hole_is_kirschs_and_is_nothing_in_compression(meshed):
    points, quads, stress = plate_with_a_hole(radius_mm=2)
    cells = (("quad", quads),) * meshed
    pulled, pressed = (
        relative_gradient(StressField(sign * stress[:, None], {}, points, cells).cycled(0))
        for sign in (1, -1)
    )
    peak = von_mises(stress).argmax()
    assert (0.95 if meshed else 0.88) < pulled[peak] / (7 / 3 / 2) < 1
    assert pressed[peak] == 0


def test_support_factors():
    assert support_factor([0, 1, 4]) == pytest.approx([1, 1.45, 1 + 0.45 * 4**0.3])
    assert support_factor(4, "42crmo4") == pytest.approx(1 + 0.3873 * 4**0.3013)
