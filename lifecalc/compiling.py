"""Loops that run as plain Python on small jobs, and are compiled by Numba for large ones.

Numba needs no C compiler. It keeps its work beside the source, or else in the user's cache folder,
or else compiles in each process.
"""

import inspect
import threading
import zlib
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

Loop = TypeVar("Loop", bound=Callable[..., Any])
Part = Callable[..., Any]

_COMPILING = threading.Lock()
_KNOWN_PARTS: set[Part] = set()


class Compilable(Generic[Loop]):
    """`parts` are the functions that the loop calls.

    A part may be a pair: a function in NumPy, and the loop that stands in for it when compiled.
    """

    def __init__(
        self,
        loop: Loop,
        *parts: Part | tuple[Part, Part],
        patience_s: float = 1,
        finite: bool = False,
    ) -> None:
        """It is compiled once its jobs add up to `patience_s`, about what compiling costs.

        `finite` promises that no NaN or infinity occurs, which lets `max` run in SIMD.
        """
        self._loop = loop
        self._parts = dict(part if isinstance(part, tuple) else (part, part) for part in parts)
        self._options = {"error_model": "numpy", "fastmath": {"nnan", "nsz"} if finite else False}
        self._compiled: Loop | None = None
        self._patience_s = patience_s

    def for_job(self, plain_s: float) -> Loop:
        """The quicker form for a job that would take about `plain_s` uncompiled."""
        self._patience_s -= plain_s
        if self._patience_s >= 0:
            return self._loop
        with _COMPILING:
            self._compiled = self._compiled or self._compile()
            return self._compiled

    def _compile(self) -> Loop:
        import numba.extending

        compiler: Any = numba
        for part in self._parts.keys() - _KNOWN_PARTS:
            _KNOWN_PARTS.add(part)
            register = compiler.extending.overload(part, self._options, strict=False)
            register(lambda *_, loop=self._parts[part]: loop)
        # Numba's cache goes by the name and the loop's own file, and would miss a changed part.
        files = dict.fromkeys(inspect.getmodule(part) or part for part in self._parts.values())
        sources = "".join(inspect.getsource(file) for file in files)
        self._loop.__qualname__ = f"{self._loop.__name__}_{zlib.crc32(sources.encode()):x}"
        try:
            return cast(Loop, compiler.njit(cache=True, nogil=True, **self._options)(self._loop))
        except RuntimeError:  # No folder can be written to.
            return cast(Loop, compiler.njit(nogil=True, **self._options)(self._loop))
