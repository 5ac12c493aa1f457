"""`run`, `demo` and `resume`: a test from its plan to its report."""

import itertools
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from pathlib import Path

from api.cameras import open_inspector
from api.document import Document
from api.dry_run import describe
from api.inspector import CameraInspector
from api.operating import Operator
from api.plans import LoadedPlan, demo_plan, load_plan, load_station, station_path
from api.reporting import conclude
from api.run_folder import RunFolder
from rig import Controller, Journal, RigConnection, RigError, SetupError, connect
from rig.connection import VIRTUAL_STATION
from rig.station import Station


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
    return _Session(loaded, RunFolder(out), station, operator or Operator()).start()


def demo(
    out: str | Path | None = None, seed: int = 1, operator: Operator | None = None
) -> Document:
    """A whole test on the virtual rig and camera. With no `out`, a new folder is made here."""
    names = (f"beachmark-demo{f'-{number}' * (number > 1)}" for number in itertools.count(1))
    folder = RunFolder(out or next(name for name in names if not Path(name).exists()))
    return _Session(demo_plan(seed), folder, None, operator or Operator()).start()


def resume(
    folder: str | Path, *, station: str | Path | None = None, operator: Operator | None = None
) -> Document:
    """Carry on after a crash, a trip or a stop. A finished test only has its report rewritten."""
    run_folder = RunFolder(folder)
    return _Session(run_folder.plan_as_run(), run_folder, station, operator or Operator()).resume()


class _Session:
    """One process's turn at a test."""

    def __init__(
        self, loaded: LoadedPlan, folder: RunFolder, station: str | Path | None, operator: Operator
    ) -> None:
        self._loaded = loaded
        self._folder = folder
        self._operator = operator
        self._station_file = station
        simulated = loaded.plan.connection.rig.lower() == "sim:"
        self._station = VIRTUAL_STATION if simulated and not station else load_station(station)

    def start(self) -> Document:
        describe(self._loaded, self._station if self._station is VIRTUAL_STATION else None)
        self._folder.require_unused(self._loaded.text)
        with ExitStack() as stack:
            self._drive(lambda: stack.enter_context(self._folder.created(self._loaded)))
        return conclude(self._folder)

    def resume(self) -> Document:
        with self._folder.held():
            endings = [e.data for e in self._folder.entries() if e.kind in ("ended", "resumed")]
            if not endings or endings[-1].get("state") != "finished":
                self._drive(lambda: None)
        return conclude(self._folder)

    def _drive(self, take_folder: Callable[[], None]) -> None:
        """Everything that can be refused is refused before the folder is taken."""
        plan = self._loaded.plan
        with ExitStack() as stack:
            try:
                link = plan.connection
                rig = stack.enter_context(
                    connect(link.rig, link.driver, self._station, self._operator.requests)
                )
            except RigError as error:
                take_folder()
                with closing(Journal(self._folder.journal)) as journal:
                    journal.write(
                        "ended",
                        state="faulted",
                        reason=error.reason,
                        message=str(error),
                        unloaded=None,
                    )
                return
            station = self._station_for(rig)
            checked = describe(self._loaded, station)
            inspector = stack.enter_context(open_inspector(plan, rig, self._folder))
            asked = checked | {"rig": rig.identity.name}
            if not rig.identity.virtual and not self._operator.confirm(asked):
                raise SetupError("not confirmed, so nothing has moved; --yes confirms in advance")
            take_folder()
            journal = stack.enter_context(closing(Journal(self._folder.journal)))
            self._control(rig, station, checked, inspector, journal)

    def _station_for(self, rig: RigConnection) -> Station:
        if rig.identity.virtual:
            station = self._station if self._station_file and self._station else VIRTUAL_STATION
            most_n = min(station.max_force_n, VIRTUAL_STATION.max_force_n)
            return station.model_copy(update={"max_force_n": most_n})
        if self._station is None:
            raise SetupError(
                f"{rig.identity.name} is a real rig, and needs a station file that gives its "
                f"max_force_n: write {station_path(None)}, or name one with --station"
            )
        return self._station

    def _control(
        self,
        rig: RigConnection,
        station: Station,
        checked: Document,
        inspector: CameraInspector | None,
        journal: Journal,
    ) -> None:
        for entry in self._folder.entries():
            self._operator.recall(entry)
            if inspector:
                inspector.recall(entry)
        controller = Controller(
            self._loaded.plan,
            checked["force_limit_n"],
            rig.driver,
            journal,
            rig.pace,
            inspector,
            inspector.timeout_s if inspector else 0,
            station.patience_s,
        )
        journal.listeners += [self._operator.listen, *([inspector.follow] if inspector else [])]

        def on_ready() -> None:
            optics = asdict(inspector.optics) if inspector else None
            journal.write(
                "setup", station=station.model_dump(), optics=optics, warnings=checked["warnings"]
            )
            self._mount(rig, journal)

        controller.run(on_ready)
        if rig.simulator and controller.progress.ending and controller.progress.ending["unloaded"]:
            with suppress(RigError):
                journal.write("truth", **rig.simulator.truth())

    def _mount(self, rig: RigConnection, journal: Journal) -> None:
        """A virtual rig that has restarted gets its specimen back, as old as the journal says."""
        mounted = {e.data["session"] for e in self._folder.entries() if e.kind == "mounted"}
        if rig.simulator and rig.identity.session not in mounted:
            rig.simulator.mount(self._loaded.plan, self._folder.entries())
            journal.write("mounted", session=rig.identity.session)
