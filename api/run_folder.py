"""The run folder: the plan, the journal, the frames and the report of one test."""

import itertools
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.metadata import version
from pathlib import Path

from pydantic import ValidationError

from api.forecast.own_files import PreparedPlan
from api.forecast.plan_basis import basis_from
from api.plans import LoadedPlan
from lifecalc import DataError, Material
from lifecalc.files.settings import MAX_BYTES
from lifecalc.files.text import read_text
from rig import Entry, Journal, Plan, SetupError, read_journal
from rig.locks import exclusive, is_held
from vision.frames import write_png
from vision.geometry import Array


class RunFolder:
    def __init__(self, path: str | Path) -> None:
        self.path = Path(path).resolve()
        self.journal = self.path / "journal.sqlite"
        self.plan = self.path / "plan.toml"
        self.frames = self.path / "frames"
        self.report = self.path / "report.html"
        self._lock = self.path / ".lock"

    def require_unused(self, plan_text: str) -> None:
        """The folder may hold other files, and this very plan, but nothing of another test."""
        if self.path.exists() and not self.path.is_dir():
            raise SetupError(f"{self.path}: this is a file, and a folder is needed")
        if self.journal.exists():
            raise SetupError(
                f"{self.path}: already holds a test, which is never overwritten; "
                "name another folder, or use `beachmark resume`"
            )
        other_plan = self.plan.exists() and not _reads_as(self.plan, plan_text)
        for path in (self.frames, self.report, *[self.plan] * other_plan):
            if path.exists():
                raise SetupError(f"{path}: exists, and would be overwritten; name another folder")

    @contextmanager
    def created(self, loaded: LoadedPlan, station_file: Path | None) -> Iterator[None]:
        """Make the folder a test's, and hold it against other processes."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SetupError(f"{self.path}: cannot be made: {error.strerror}") from None
        with self.held():
            self.require_unused(loaded.text)
            try:
                if not self.plan.exists():
                    self.plan.write_text(loaded.text, encoding="utf-8")
            except OSError as error:
                raise SetupError(f"{self.plan}: cannot be written: {error.strerror}") from None
            Journal.create(
                self.journal,
                software=version("beachmark"),
                plan=loaded.plan.model_dump(),
                material=loaded.material.model_dump(),
                prediction_basis=PreparedPlan.of(loaded.plan).basis,
                plan_text=loaded.text,
                station_file=station_file and str(station_file),
            ).close()
            yield

    def held(self) -> AbstractContextManager[None]:
        return exclusive(self._lock, f"the run folder {self.path}")

    def in_use(self) -> bool:
        return is_held(self._lock)

    def entries(self, *kinds: str) -> Iterator[Entry]:
        return read_journal(self.journal, *kinds)

    def plan_as_run(self) -> LoadedPlan:
        """From the journal, so that no later change to a file or a model has any effect."""
        try:
            started = next(self.entries()).data
            plan = Plan.model_validate(started["plan"])
            material = Material.model_validate(started["material"])
        except (StopIteration, KeyError, ValidationError):
            raise SetupError(f"{self.journal}: the journal is damaged: it has no plan") from None
        basis = started.get("prediction_basis") or basis_from(
            PreparedPlan.of(plan), material, None, "the test was started without the notch model"
        )
        return LoadedPlan(
            PreparedPlan.of(plan, basis=basis), material, str(self.plan), started["plan_text"]
        )

    def station_as_run(self) -> str | None:
        """The station file, if the test was started with one by name."""
        named: str | None = next(self.entries()).data["station_file"]
        return named

    def frame(self, name: str) -> Path:
        """Only the file's own name is taken, so that no journal can point outside its folder."""
        return self.frames / name.replace("\\", "/").rpartition("/")[2]

    def keep_frame(self, cycles: int, image: Array) -> str:
        """Save a picture without loss, and return its path within the folder."""
        self.frames.mkdir(exist_ok=True)
        names = (f"cycle_{cycles:09d}{f'_{take}' * (take > 1)}.png" for take in itertools.count(1))
        path = next(self.frames / name for name in names if not (self.frames / name).exists())
        write_png(path, image)
        return path.relative_to(self.path).as_posix()


def _reads_as(path: Path, text: str) -> bool:
    try:
        return read_text(path, MAX_BYTES).content == text
    except DataError:
        return False
