"""`doctor`: what is plugged in, and whether the rig answers. Nothing moves."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from api.document import Document, with_reason
from api.plans import connection_with
from api.stations import StationFile
from rig import RigError
from rig.drivers.driver import FAULTS
from rig.links.discovery import serial_ports, visa_resources
from rig.plan import Connection
from vision.cameras.genicam import genicam_cameras
from vision.cameras.usb import UsbCamera
from vision.errors import CameraError

_USB_INDICES = range(4)


def doctor(
    *, rig: str | None = None, driver: str | None = None, station: str | Path | None = None
) -> Document:
    """With `rig`, also connect and read its state."""
    stations = StationFile(station, connection_with(Connection(), rig=rig, driver=driver))
    notes: list[str] = []

    def listed(name: str, find: Callable[[], list[dict[str, str]]]) -> list[dict[str, str]]:
        try:
            return find()
        except Exception as error:  # A broken vendor library is a finding, not a crash.
            notes.append(f"{name}: {error}.")
            return []

    return {
        "ports": listed("Serial ports", serial_ports),
        "visa": listed("VISA", visa_resources),
        "cameras": listed("USB cameras", _usb_cameras) + listed("GenICam", genicam_cameras),
        "station": {"path": str(stations.path), "exists": stations.path.exists()},
        **with_reason("connection", _try(stations) if rig else None, "no --rig was named"),
        "notes": notes,
    }


def _usb_cameras() -> list[dict[str, str]]:
    found = []
    for index in _USB_INDICES:
        with suppress(CameraError):
            height, width = UsbCamera(index).capture().shape[:2]
            found.append({"url": f"usb:{index}", "name": f"{width}×{height}"})
    return found


def _try(stations: StationFile) -> Document:
    try:
        with stations.connected() as rig:
            status = rig.driver.status()
    except RigError as error:
        return {"ok": False, "message": str(error)}
    known = rig.identity.virtual or stations.settings is not None
    return {
        "ok": status.fault is None,
        "message": FAULTS[status.fault] if status.fault else "It reports no fault.",
        **asdict(rig.identity),
        "moving": status.moving,
        "force_n": status.force_n,
        "commissioned": known and stations.is_commissioned(rig),
        "capabilities": asdict(rig.driver.capabilities),
    }
