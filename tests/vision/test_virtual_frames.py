import cv2
import numpy as np
import pytest

from vision import Reference, VirtualCamera, measure_frame


def picture(camera, length_mm, cycles=1):
    camera.show(cycles, 4.4, 0.47 * length_mm, 0.53 * length_mm)
    return camera.capture()


def follow(camera, lengths_mm, change=lambda image: image):
    reference, found = Reference(change(picture(camera, 0, 0))), [None]
    for cycles, length_mm in enumerate(lengths_mm, start=1):
        image = change(picture(camera, length_mm, cycles))
        found.append(measure_frame(reference, image, 0.01, found[-1]))
    return reference, found[1:]


@pytest.mark.parametrize("seed", range(100, 106))
def test_lengths_are_within_a_tenth_of_a_millimetre(seed):
    lengths = [0, 0, 0, 0.25, 0.5, 1, 2, 3.5, 5.5]
    _, found = follow(VirtualCamera(seed=seed), lengths)
    assert [each.length_mm for each in found] == pytest.approx(lengths, abs=0.06)
    assert [each.status for each in found] == ["no_crack"] * 3 + ["unconfirmed"] + ["crack"] * 5


@pytest.mark.parametrize(
    "change",
    [
        lambda image: 255 - image,
        lambda image: np.ascontiguousarray(image.T),
        lambda image: image.astype(np.uint16) * 16,
        lambda image: np.dstack([image // 4, image // 2, image]),
    ],
    ids=["bright", "upright", "12-bit", "blue"],
)
def test_other_polarities_directions_depths_and_colours(change):
    _, found = follow(VirtualCamera(seed=7), [0, 0.6, 1.8], change)
    assert [each.length_mm for each in found] == pytest.approx([0, 0.6, 1.8], abs=0.06)


def test_a_tip_outside_the_picture_is_flagged():
    _, found = follow(VirtualCamera(seed=3), [2, 3, 7.5])
    assert found[-1].status == "out_of_view"


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (np.zeros_like, "blank"),
        (lambda image: cv2.add(image, 200), "overexposed|aligned"),
        (lambda image: cv2.GaussianBlur(image, (0, 0), 5), "focus|aligned"),
        (
            lambda image: np.random.default_rng(0).permutation(image.ravel()).reshape(480, 640),
            "aligned",
        ),
        (lambda image: picture(VirtualCamera(seed=4), 0), "seen before"),
    ],
    ids=["black", "white", "blurred", "noise", "crack gone"],
)
def test_an_untrustworthy_frame_is_never_a_zero(spoil, reason):
    camera = VirtualCamera(seed=4)
    reference, found = follow(camera, [0.5, 1])
    spoilt = measure_frame(reference, spoil(picture(camera, 1.1)), 0.01, found[-1])
    assert (spoilt.status, spoilt.length_mm) == ("unusable", None)
    assert any(word in spoilt.reason for word in reason.split("|"))


def test_a_seed_fixes_the_pictures():
    first, again, other = (picture(VirtualCamera(seed=seed), 1) for seed in (1, 1, 2))
    assert first.shape == (480, 640)
    assert np.array_equal(first, again)
    assert np.abs(first.astype(int) - other).mean() > 3
