"""From a plan's camera URL to an inspector for the controller."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from api.inspector import CameraInspector, Optics
from api.operating import Operator
from api.plans import LoadedPlan
from api.run_folder import RunFolder
from api.typed_lengths import TypedInspector
from rig import Entry, Plan, RigConnection, SetupError
from rig.virtual.simulator import Simulator, mounting_for
from vision import NotchView, VirtualCamera
from vision.cameras.camera import Camera
from vision.cameras.folder import FolderCamera
from vision.cameras.genicam import GenicamCamera
from vision.cameras.usb import UsbCamera
from vision.errors import CameraError

AnyInspector = CameraInspector | TypedInspector

_URL = re.compile(r"sim:|none|typed|usb:\d{1,3}|folder:.+|genicam:.*")


def check_camera(loaded: LoadedPlan) -> list[str]:
    """Refuse a plan that asks for what its camera cannot give, and return any warnings."""
    try:
        return _warnings(loaded.plan)
    except SetupError as error:
        raise SetupError(f"{loaded.source}: {error}") from None


def check_camera_url(url: str) -> None:
    if not _URL.fullmatch(url):
        raise SetupError(
            f"{url!r} is not a camera URL: "
            "it must be sim:, none, typed, usb:0, folder:PATH or genicam:"
        )


def _warnings(plan: Plan) -> list[str]:
    url, camera = plan.connection.camera, plan.camera
    check_camera_url(url)
    if url == "none":
        asked = {
            "beachmarks": plan.beachmarks.enabled,
            "stop.length_mm": plan.stop.length_mm,
            "stop.at_edge": plan.stop.at_edge,
        }
        for key in filter(asked.get, asked):
            raise SetupError(f"{key}: needs crack readings, but the camera is none")
        return ["With no camera no crack is measured; the test runs to its last cycle or fracture."]
    if url == "sim:" and camera.roi and (camera.roi[0] >= 632 or camera.roi[1] >= 472):
        raise SetupError("camera.roi: outside the virtual camera's 640×480")
    if url in ("sim:", "typed"):
        return []
    if camera.mm_per_px is None:
        raise SetupError("camera.mm_per_px: a real camera needs its scale")
    if camera.notch_edges_px is None and plan.stop.at_edge:
        raise SetupError("stop.at_edge: needs camera.notch_edges_px")
    unseen = "Without camera.notch_edges_px there is no Nr, and no stop at the notch edge."
    return [] if camera.notch_edges_px else [unseen]


@contextmanager
def open_inspector(
    plan: Plan, rig: RigConnection, folder: RunFolder, operator: Operator
) -> Iterator[AnyInspector | None]:
    url, settings = plan.connection.camera, plan.camera
    if url == "none":
        yield None
    elif url == "typed":
        yield TypedInspector(plan, operator.ask)
    elif url == "sim:":
        if rig.simulator is None:
            raise SetupError(
                "the camera sim: shows only the virtual rig's specimen; name a --camera"
            )
        yield _VirtualInspector(plan, rig.simulator, folder)
    else:
        with closing(_real_camera(url)) as camera:
            optics = Optics(
                settings.mm_per_px or 0, settings.roi, settings.notch_edges_px, settings.tilt
            )
            yield CameraInspector(camera, optics, folder, plan.beachmarks.stages[-1].from_mm)


def open_camera(url: str, patience_s: float = 60) -> Camera:
    """`patience_s` is how long a watched folder may take to show a new picture."""
    kind, _, name = url.partition(":")
    if kind == "folder":
        return FolderCamera(Path(name), patience_s)
    return UsbCamera(int(name)) if kind == "usb" else GenicamCamera(name)


def _real_camera(url: str) -> Camera:
    """Tried before anything moves."""
    try:
        camera = open_camera(url)
        if not isinstance(camera, FolderCamera):
            camera.capture()
    except CameraError as error:
        raise SetupError(str(error)) from None
    return camera


def virtual_view(plan: Plan) -> NotchView:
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

    def __init__(self, plan: Plan, simulator: Simulator, folder: RunFolder) -> None:
        view, settings = virtual_view(plan), plan.camera
        camera = VirtualCamera(view, plan.simulation.seed)
        edges_px = settings.notch_edges_px or view.edges_px
        super().__init__(camera, Optics(view.mm_per_px, settings.roi, edges_px), folder, 0)
        self._show = camera.show
        self._simulator = simulator

    def follow(self, entry: Entry) -> None:
        super().follow(entry)
        if entry.kind == "hold":
            self._show(entry.data["cycles"], *self._simulator.crack_mm())
