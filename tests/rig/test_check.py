import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig import SetupError, check_plan
from tests.support.plans import B2T_1, make_plan

MARKED = {"enabled": True}


def in_mpa(amplitude, mean):
    return [{"amplitude_mpa": amplitude, "mean_mpa": mean, "frequency_hz": 4, "cycles": 200_000}]


def checked(max_force_n=10_000, **changes):
    return check_plan(make_plan(**changes), 1035, max_force_n)


@pytest.mark.parametrize(
    ("diameter", "l3", "stresses", "forces"),
    [
        (16, 62.5, (208.9, 223.8), (700, 750)),
        (14, 62.5, (343.0, 365.3), (770, 820)),
        (16, 125, (208.9, 223.8), (1400, 1500)),
    ],
)
def test_the_published_forces(diameter, l3, stresses, forces):
    plan = make_plan(
        specimen={"diameter_mm": diameter}, fixture={"l3_mm": l3}, blocks=in_mpa(*stresses)
    )
    (load,) = plan.loads
    assert (load.amplitude_n, load.mean_n) == pytest.approx(forces, rel=3e-4)
    shear_mpa = plan.fixture.shear_mpa(load.amplitude_n, diameter)
    assert stresses[0] / shear_mpa == pytest.approx(2 * 125 / l3)


def test_every_published_test_is_accepted_with_marks(root):
    warned = []
    with (root / "fixtures/notched_bars/tests.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            found = checked(
                specimen={key: float(row[key]) for key in ("diameter_mm", "theta_deg")},
                fixture={"l3_mm": 125 / float(row["bending_to_torsion"])},
                blocks=in_mpa(float(row["amplitude_mpa"]), float(row["mean_mpa"])),
                beachmarks=MARKED,
            )
            warned += [row["specimen"] for w in found.warnings if "past the ultimate" in w]
    assert "B2T-6" in warned
    assert "B2T-1" not in warned


def test_the_three_stages():
    marks = {mark.length_mm: mark for mark in make_plan(beachmarks=MARKED).marks}
    assert list(marks)[:10] == [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6]
    found = {
        at: (round(marks[at].raise_percent, 1), marks[at].cycles)
        for at in (0.5, 3.5, 4, 9, 10, 15, 20)
    }
    assert found == {
        0.5: (60, 100),
        3.5: (47.1, 79),
        4: (40, 70),
        9: (40, 49),
        10: (30, 20),
        15: (20, 5),
        20: (20, 5),
    }


def test_an_overload_keeps_the_valley_and_sets_the_limit():
    found = checked(beachmarks=MARKED)
    _, load = found.overloads[0]
    assert (load.valley_n, load.peak_n, load.frequency_hz) == pytest.approx((50, 2290, 0.5))
    assert found.force_limit_n == pytest.approx(1.1 * 2290)
    assert checked(2300, beachmarks=MARKED).force_limit_n == 2300


def test_marks_are_off_unless_asked_and_can_be_edited():
    assert checked().overloads == ()
    stage = {"from_mm": 1, "to_mm": 3, "every_mm": 1, "raise_percent": [30, 10], "cycles": [9, 5]}
    plan = make_plan(beachmarks=MARKED | {"stages": [stage], "from_mm": 2}, stop={"length_mm": 4})
    assert [(m.length_mm, m.raise_percent, m.cycles) for m in plan.marks] == [
        (2, 20, 7),
        (3, 10, 5),
    ]


def test_duration_counts_cycles_holds_and_the_cycle_limit():
    found = checked(
        blocks=[B2T_1 | {"cycles": 4000}, B2T_1 | {"frequency_hz": 2}], stop={"cycles": 6000}
    )
    assert found.cycling_s == 1000 + 1000
    assert found.duration_s == 2000 + 4 * 11 + 10 + 5  # The last is the change of block.


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"block": {"mean_n": 700}}, r"blocks\[1\]: the lever would go slack"),
        ({"blocks": [B2T_1, B2T_1 | {"mean_n": 0}]}, r"blocks\[2\]: the lever would go slack"),
        ({"blocks": in_mpa(700, 750)}, "passes the ultimate strength"),
        ({"limits": {"force_n": 1400}}, "the force reaches 1,450.0 N.*limits.force_n"),
        ({"limits": {"force_n": 2000}, "beachmarks": MARKED}, "overload.*2,290.0 N"),
        ({"limits": {"force_n": 20_000}}, "above the station's maximum"),
        ({"specimen": {"diameter_mm": 40}, "blocks": in_mpa(200, 220)}, "station's maximum"),
        (
            {
                "block": {"mean_n": -800},
                "fixture": {"reversed_load": True},
                "limits": {"force_n": 1000},
            },
            "1,500.0 N",
        ),
    ],
)
def test_an_unsafe_plan_is_refused(changes, cause):
    with pytest.raises(SetupError, match=cause):
        checked(**changes)


def test_a_low_valley_warns_and_a_reversing_fixture_may_pass_zero():
    assert "close to going slack" in checked(block={"mean_n": 710}).warnings[0]
    assert checked(block={"mean_n": 0}, fixture={"reversed_load": True}).warnings == ()


@given(st.floats(10, 1500), st.floats(1, 1500), st.booleans(), st.floats(100, 5000))
def test_no_accepted_plan_passes_a_limit(amplitude_n, valley_n, marked, max_force_n):
    block = {"amplitude_n": amplitude_n, "mean_n": amplitude_n + valley_n}
    highest_n = valley_n + 2 * amplitude_n * (1.6 if marked else 1)
    try:
        limit_n = checked(max_force_n, block=block, beachmarks={"enabled": marked}).force_limit_n
    except SetupError:
        limit_n = None
    too_much = highest_n > max_force_n or (valley_n + 2 * amplitude_n) * 0.32519 > 1035
    assert (limit_n is None) == too_much
    assert too_much or highest_n <= limit_n + 1e-9 <= max_force_n + 1e-9
