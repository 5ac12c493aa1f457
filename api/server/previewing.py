"""A picture from the station's camera, for aiming, focusing and calibrating. It runs at a desk."""

import base64
import random
from contextlib import closing

from api.cameras import open_camera, virtual_view
from api.document import Document, with_reason
from api.server.errors import Refusal
from api.server.reviewing import encoded
from lifecalc.files.settings import parse_settings
from rig import Plan
from vision import NotchView, UnusableFrameError, VirtualCamera
from vision.errors import CameraError
from vision.focus import burnt_share, sharpness
from vision.geometry import Array
from vision.overlay import for_screen

_PATIENCE_S = 10


def preview(url: str, plan_text: str | None) -> Document:
    """The plan gives the region for the focus, and the specimen that the virtual camera shows."""
    plan = parse_settings(plan_text, Plan, "plan") if plan_text else None
    image, known = _virtual(plan) if url == "sim:" else (_real(url), None)
    roi = plan.camera.roi if plan else None
    try:
        focus = with_reason("sharpness", round(sharpness(image, roi), 3), "")
    except UnusableFrameError as error:
        focus = with_reason("sharpness", None, str(error))
    jpeg = base64.b64encode(encoded(for_screen(image), "jpeg")).decode("ascii")
    return {
        "picture": f"data:image/jpeg;base64,{jpeg}",
        "width_px": image.shape[1],
        "height_px": image.shape[0],
        **focus,
        "overexposed_percent": round(100 * burnt_share(image, roi), 1),
        "virtual": known,
    }


def _virtual(plan: Plan | None) -> tuple[Array, Document]:
    view = virtual_view(plan) if plan else NotchView()
    camera = VirtualCamera(view, plan.simulation.seed if plan else 1)
    camera.show(random.randrange(10**6), view.aim_mm, 0, 0)
    return camera.capture(), {"mm_per_px": view.mm_per_px, "notch_edges_px": view.edges_px}


def _real(url: str) -> Array:
    if url == "none":
        raise Refusal(409, "no_camera", "This station has no camera.")
    try:
        with closing(open_camera(url, _PATIENCE_S)) as camera:
            return camera.capture()
    except CameraError as error:
        raise Refusal(409, "no_picture", str(error)) from None
