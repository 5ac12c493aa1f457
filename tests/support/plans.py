"""Plans for tests: the published bar B2T-1, with changes."""

import json

from rig import Plan

B2T_1 = {"amplitude_n": 700, "mean_n": 750, "frequency_hz": 4, "cycles": 200_000}


def plan_data(block=None, specimen=None, fixture=None, **tables):
    return {
        "specimen": {
            "id": "B2T-1",
            "material": "34CrNiMo6",
            "diameter_mm": 16,
            "theta_deg": 45,
            "notch": {"radius_mm": 1.5, "depth_mm": 3},
        }
        | (specimen or {}),
        "fixture": {"l1_mm": 60, "l2_mm": 125, "l3_mm": 62.5} | (fixture or {}),
        "blocks": [B2T_1 | (block or {})],
    } | tables


def make_plan(**changes):
    return Plan.model_validate(plan_data(**changes))


def write_plan(folder, name="plan.toml", **changes):
    return write_toml(folder / name, plan_data(**changes))


def write_toml(path, data):
    path.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in data.items()), "utf-8")
    return path


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
