"""From a plan's camera URL to an inspector for the controller."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from api.inspector import CameraInspector, Optics
from api.plans import LoadedPlan
from api.run_folder import RunFolder
from rig import Entry, Plan, RigConnection, SetupError
from rig.virtual.simulator import Simulator, mounting_for
from vision import NotchView, VirtualCamera

_FORMS = "sim: or none"


def check_camera(loaded: LoadedPlan) -> list[str]:
    """Refuse a plan that asks for what its camera cannot give, and return any warnings."""
    plan = loaded.plan
    url = plan.connection.camera
    if url == "none":
        asked = {
            "beachmarks": plan.beachmarks.enabled,
            "stop.length_mm": plan.stop.length_mm,
            "stop.at_edge": plan.stop.at_edge,
        }
        for key in filter(asked.get, asked):
            raise SetupError(
                f"{loaded.source}: {key}: needs crack readings, but the camera is none"
            )
        return ["With no camera no crack is measured; the test runs to its last cycle or fracture."]
    if url != "sim:":
        raise SetupError(f"{loaded.source}: {url!r} is not a camera URL: it must be {_FORMS}")
    view = _notch_view(plan)
    roi = plan.camera.roi
    if roi and (roi[0] >= view.width_px - 8 or roi[1] >= view.height_px - 8):
        raise SetupError(f"{loaded.source}: camera.roi: outside the virtual camera's 640×480")
    return []


@contextmanager
def open_inspector(
    plan: Plan, rig: RigConnection, folder: RunFolder
) -> Iterator[CameraInspector | None]:
    if plan.connection.camera == "none":
        yield None
        return
    if rig.simulator is None:
        raise SetupError("the camera sim: shows only the virtual rig's specimen; name a --camera")
    view = _notch_view(plan)
    optics = Optics(view.mm_per_px, plan.camera.roi, plan.camera.notch_edges_px or view.edges_px)
    with closing(VirtualCamera(view, plan.simulation.seed)) as camera:
        yield _VirtualInspector(camera, rig.simulator, optics, folder)


def _notch_view(plan: Plan) -> NotchView:
    specimen = plan.specimen
    return NotchView(
        specimen.diameter_mm,
        specimen.notch.radius_mm,
        specimen.notch.depth_mm,
        aim_mm=mounting_for(plan).likely_site_mm,
        mm_per_px=plan.camera.mm_per_px or NotchView.mm_per_px,
    )


class _VirtualInspector(CameraInspector):
    """At each hold the virtual rig is asked for its crack, on the thread that owns the link."""

    def __init__(
        self, camera: VirtualCamera, simulator: Simulator, optics: Optics, folder: RunFolder
    ) -> None:
        super().__init__(camera, optics, folder)
        self._show = camera.show
        self._simulator = simulator

    def follow(self, entry: Entry) -> None:
        super().follow(entry)
        if entry.kind == "hold":
            self._show(entry.data["cycles"], *self._simulator.crack_mm())
