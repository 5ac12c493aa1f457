"""Where a model comes from: those that are shipped, the cache, or a new solution."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from lifecalc.errors import DataError
from lifecalc.notch.bar import Bar
from lifecalc.notch.model import VERSION, NotchModel, read_model, write_model

SHIPPED = Path(__file__).parent / "shipped"
STANDARD_BARS = Bar(16), Bar(14)
STEEL_POISSON = 0.296

# So small a difference moves the standard bars' factors by less than their discretisation error.
_POISSON_SLACK = 0.015
# Stress depends on proportions alone, so every bar is solved and kept at this diameter.
_DIAMETER_MM = 16


class NoModelError(DataError):
    """The bar is possible, but its model is not at hand and could not be solved."""


def notch_model(
    bar: Bar, poisson: float = STEEL_POISSON, *, solve: bool = True, timeout_s: float = 600
) -> NotchModel:
    """A shipped or cached model at once; any other is solved and cached, unless not `solve`."""
    if not 0 < poisson <= 0.49:
        raise DataError(f"the notch model takes a Poisson's ratio up to 0.49, not {poisson:g}")
    standard = SHIPPED / file_name(bar, STEEL_POISSON)
    if abs(poisson - STEEL_POISSON) <= _POISSON_SLACK and standard.is_file():
        return replace(_shipped(standard), bar=bar, origin="shipped")
    cached = cache_folder() / file_name(bar, poisson)
    with suppress(DataError):
        return replace(read_model(cached), bar=bar, origin="cached")
    if find_spec("ngsolve") is None:
        raise NoModelError(
            f"{bar} (Poisson's ratio {poisson:g}) needs a finite-element solution, "
            "and so the extra fe: pip install ngsolve"
        )
    if not solve:
        raise NoModelError(
            f"{bar} needs a finite-element solution, which `beachmark check` or the test's start "
            "will make"
        )
    model = solved_apart(bar, poisson, timeout_s)
    with suppress(OSError):  # A cache that cannot be written costs only time.
        cached.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cached.parent) as drafts:
            write_model(model, Path(drafts) / cached.name)
            (Path(drafts) / cached.name).replace(cached)
    return replace(model, bar=bar)


def cache_folder() -> Path:
    """`BEACHMARK_CACHE`, or the place that the system has for a user's caches."""
    if named := os.environ.get("BEACHMARK_CACHE"):
        return Path(named) / "notch"
    usual = {"win32": "AppData/Local", "darwin": "Library/Caches"}.get(sys.platform, ".cache")
    moved = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    return Path(moved or Path.home() / usual) / "beachmark" / "notch"


def file_name(bar: Bar, poisson: float) -> str:
    like = bar.scaled_to(_DIAMETER_MM)
    return f"{bar.shape}-r{like.radius_mm:.6g}-d{like.depth_mm:.6g}-nu{poisson:.4g}-v{VERSION}.npz"


def solved_apart(bar: Bar, poisson: float, timeout_s: float = 600) -> NotchModel:
    """In a process of its own, so that a mesher that crashes or hangs takes nothing with it."""
    like = bar.scaled_to(_DIAMETER_MM)
    values = like.shape, like.diameter_mm, like.radius_mm, like.depth_mm, poisson
    paths = filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")])
    try:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "model.npz"
            done = subprocess.run(
                [sys.executable, "-P", "-m", "lifecalc.notch.solver", *map(str, (file, *values))],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=os.environ
                | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
                timeout=timeout_s,
                check=False,
            )
            if done.returncode == 0:
                return read_model(file)
        last_words = done.stderr.decode("utf-8", errors="replace").strip().splitlines()[-1:]
        cause = last_words[0][:200] if last_words else f"it ended with code {done.returncode}"
    except subprocess.TimeoutExpired:
        cause = f"it took more than {timeout_s:g} s"
    except OSError as error:
        cause = str(error.strerror)
    raise NoModelError(f"the finite-element solution of {bar} failed: {cause}")


@lru_cache(maxsize=len(STANDARD_BARS))
def _shipped(path: Path) -> NotchModel:
    return read_model(path)
