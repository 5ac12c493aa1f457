"""`run`, `demo` and `resume`: a test from its plan to its report."""

import itertools
import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

from api.cameras import open_inspector
from api.conducting import conduct
from api.document import Document
from api.dry_run import describe
from api.operating import Operator
from api.plans import LoadedPlan, demo_plan, load_plan
from api.prediction import prepared
from api.reporting import conclude
from api.run_folder import RunFolder
from api.stations import StationFile
from rig import Journal, RigError


def run(
    plan: str | Path,
    out: str | Path,
    *,
    rig: str | None = None,
    camera: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
    operator: Operator | None = None,
) -> Document:
    """Run a plan into the folder `out`. A fault raises nothing: see `state` in the result."""
    loaded = load_plan(Path(plan)).connected_to(rig=rig, camera=camera, driver=driver)
    return _start(loaded, RunFolder(out), station, operator or Operator())


def demo(
    out: str | Path | None = None, seed: int = 1, operator: Operator | None = None
) -> Document:
    """A whole test on the virtual rig and camera. With no `out`, a new folder is made here."""
    names = (f"beachmark-demo{f'-{number}' * (number > 1)}" for number in itertools.count(1))
    folder = RunFolder(out or next(name for name in names if not Path(name).exists()))
    return _start(demo_plan(seed), folder, None, operator or Operator())


def resume(
    folder: str | Path, *, station: str | Path | None = None, operator: Operator | None = None
) -> Document:
    """Carry on after a crash, a trip or a stop. A finished test only has its report rewritten."""
    run_folder = RunFolder(folder)
    loaded = run_folder.plan_as_run()
    with run_folder.held():
        turns = list(run_folder.entries("ended", "resumed"))
        if not turns or turns[-1].data.get("state") != "finished":
            stations = StationFile(station or run_folder.station_as_run(), loaded.plan.connection)
            _drive(loaded, run_folder, stations, operator or Operator(), lambda: None)
    return conclude(run_folder)


def _start(
    loaded: LoadedPlan, folder: RunFolder, station: str | Path | None, operator: Operator
) -> Document:
    loaded.checked(math.inf)
    stations = StationFile(station, loaded.plan.connection)
    describe(loaded, stations.for_virtual_rig() if stations.own_rig else None, solve=False)
    folder.require_unused(loaded.text)
    loaded = prepared(loaded)
    with ExitStack() as stack:
        created = folder.created(loaded, Path(station).resolve() if station else None)
        _drive(loaded, folder, stations, operator, lambda: stack.enter_context(created))
    return conclude(folder)


def _drive(
    loaded: LoadedPlan,
    folder: RunFolder,
    stations: StationFile,
    operator: Operator,
    take_folder: Callable[[], None],
) -> None:
    """Everything that can be refused is refused before the folder is taken."""
    with ExitStack() as stack:
        try:
            rig = stack.enter_context(stations.connected(operator.requests))
        except RigError as error:
            take_folder()
            with closing(Journal(folder.journal)) as journal:
                journal.write(
                    "ended", state="faulted", reason=error.reason, message=str(error), unloaded=None
                )
            return
        station = stations.for_rig(rig)
        checked = describe(loaded, station)
        stations.require_commissioned(rig)
        inspector = stack.enter_context(open_inspector(loaded.plan, rig, folder, operator))
        operator.require_consent(rig, action="It runs the test.", checked=checked)
        take_folder()
        conduct(loaded.plan, checked, rig, station, inspector, folder, operator)
