"""Beachmark's use cases. Each returns the document that its command prints with `--json`.

Bad input raises a `ValueError` whose message names the file, the place and the cause.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from api.analysis.growth import growth
    from api.analysis.sn import sn
    from api.calibrating import calibrate
    from api.commissioning import commission
    from api.correcting import correct
    from api.diagnosing import doctor
    from api.dry_run import check
    from api.forecast.life_calibration import calibrate_life
    from api.forecast.material_cards import material
    from api.forecast.notch import kf, notch
    from api.fracture import fronts
    from api.loads.counting import rainflow
    from api.loads.damage import damage
    from api.loads.multiaxial import multiaxial
    from api.loads.programme import programme
    from api.measuring import measure
    from api.operating import Operator
    from api.plans import init
    from api.predicting import predict
    from api.remote_control import control
    from api.reporting import report
    from api.running import demo, resume, run
    from api.server import serve
    from api.server.tokens import token
    from api.setting_up import hold, set_up
    from api.side_viewing import side_view

__all__ = [
    "Operator",
    "calibrate",
    "calibrate_life",
    "check",
    "commission",
    "control",
    "correct",
    "damage",
    "demo",
    "doctor",
    "fronts",
    "growth",
    "hold",
    "init",
    "kf",
    "material",
    "measure",
    "multiaxial",
    "notch",
    "predict",
    "programme",
    "rainflow",
    "report",
    "resume",
    "run",
    "serve",
    "set_up",
    "side_view",
    "sn",
    "token",
]

# Loaded on first use, so that `beachmark --help` does not wait for NumPy and OpenCV.
_HOMES = {
    "Operator": "operating",
    "calibrate": "calibrating",
    "calibrate_life": "forecast.life_calibration",
    "check": "dry_run",
    "commission": "commissioning",
    "control": "remote_control",
    "correct": "correcting",
    "damage": "loads.damage",
    "demo": "running",
    "doctor": "diagnosing",
    "fronts": "fracture",
    "growth": "analysis.growth",
    "hold": "setting_up",
    "init": "plans",
    "kf": "forecast.notch",
    "material": "forecast.material_cards",
    "measure": "measuring",
    "multiaxial": "loads.multiaxial",
    "notch": "forecast.notch",
    "predict": "predicting",
    "programme": "loads.programme",
    "rainflow": "loads.counting",
    "report": "reporting",
    "resume": "running",
    "run": "running",
    "serve": "server",
    "set_up": "setting_up",
    "side_view": "side_viewing",
    "sn": "analysis.sn",
    "token": "server.tokens",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'api' has no attribute {name!r}")
    return getattr(importlib.import_module(f"api.{_HOMES[name]}"), name)
