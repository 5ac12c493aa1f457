"""Plan files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path

from pydantic import ValidationError

from api.document import Document
from api.forecast.own_files import PreparedPlan, read_profile
from lifecalc import DataError, Material, load_material
from lifecalc.files.settings import parse_settings, read_settings
from lifecalc.fitting import Calibration
from lifecalc.material import material_with_notes
from rig import Plan, PlanCheck, SetupError, check_plan
from rig.links.address import parse_address
from rig.plan import Connection

FILE_KEYS = ("specimen.material", "specimen.stress_table", "specimen.calibration")
"""Every key of a plan that can name a file."""


@dataclass(frozen=True)
class LoadedPlan:
    """`source` names the plan in messages."""

    plan: Plan
    material: Material
    source: str
    text: str = ""
    notes: tuple[str, ...] = ()

    def connected_to(self, **given: str | None) -> "LoadedPlan":
        """With the `rig`, `camera` and `driver` that are given in place of the plan's."""
        connection = connection_with(self.plan.connection, **given)
        return replace(self, plan=self.plan.model_copy(update={"connection": connection}))

    def checked(self, max_force_n: float) -> PlanCheck:
        try:
            parse_address(self.plan.connection.rig)
            return check_plan(self.plan, self.material.ultimate_mpa, max_force_n)
        except SetupError as error:
            raise SetupError(f"{self.source}: {error}") from None


def connection_with(base: Connection, **given: str | None) -> Connection:
    """A watched folder is made absolute, so that `resume` finds it from anywhere."""
    values = base.model_dump() | {key: value for key, value in given.items() if value is not None}
    kind, _, path = values["camera"].partition(":")
    if kind == "folder" and path:
        values["camera"] = f"folder:{Path(path).absolute()}"
    try:
        return Connection.model_validate(values)
    except ValidationError as failure:
        error = failure.errors()[0]
        raise SetupError(f"--{error['loc'][0]}: {error['msg']}") from None


def load_plan(path: Path) -> LoadedPlan:
    """The path of a file that the plan names starts from the plan's folder."""
    settings = read_settings(path, Plan)
    plan, specimen, notes = settings.values, settings.values.specimen, settings.notes
    with _naming(path, "specimen.material"):
        material, more = material_with_notes(specimen.material, path.parent)
        notes += more
    if specimen.stress_table:
        with _naming(path, "specimen.stress_table"):
            nominal_mpa = specimen.stress_table_nominal_mpa or 0
            profile, more = read_profile(path.parent / specimen.stress_table, nominal_mpa)
        plan, notes = PreparedPlan.of(plan, profile=profile), notes + more
    if specimen.calibration:
        with _naming(path, "specimen.calibration"):
            read = read_settings(path.parent / specimen.calibration, Calibration)
        plan, notes = PreparedPlan.of(plan, calibration=read.values), notes + read.notes
    return LoadedPlan(plan, material, str(path), settings.text, notes)


@contextmanager
def _naming(path: Path, key: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {key}: {error}") from None


def demo_plan(seed: int) -> LoadedPlan:
    text = template("demo.toml").replace("seed = 1", f"seed = {seed}")
    plan = parse_settings(text, Plan, "the demo")
    return LoadedPlan(plan, load_material(plan.specimen.material), "the demo", text)


def template(name: str) -> str:
    return (resources.files("api") / "templates" / name).read_text(encoding="utf-8")


def init(file: str | Path = "plan.toml") -> Document:
    """Write a commented plan to start from. An existing file is left alone."""
    path = Path(file)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as written:
            written.write(template("plan.toml"))
    except OSError as error:
        cause = "it exists already" if path.exists() else error.strerror
        raise SetupError(f"{path}: not written: {cause}") from None
    return {"plan": str(path.resolve())}
