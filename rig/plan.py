"""The plan: a whole test as data."""

import bisect
import itertools
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, Strict, model_validator

from rig.beachmarks import Beachmarks, Mark
from rig.fields import AnyCase, Cycles, Flag, Length, Line, Number, Positive, Section, Whole
from rig.lever import Fixture, Specimen
from rig.load import Block, Load
from rig.notify import Notify

MAX_BLOCKS = 10_000
MAX_STEPS = 200_000
"""Blocks, with their repeats laid out."""

Dialect = Literal["scpi", "instron", "generator"]


class Repeat(Section):
    """A group of blocks, numbered from 1, that is run `times` in all before the test goes on."""

    from_block: Cycles
    to_block: Cycles
    times: Cycles


class Inspection(Section):
    interval_cycles: Cycles = 2000
    long_crack_mm: Length = 3
    long_interval_cycles: Cycles = 5000
    min_interval_cycles: Cycles = 100
    settle_s: Annotated[float, Strict(), Field(ge=0, le=600)] = 1
    from_prediction: Flag = False
    expected_cycles: Cycles | None = None


class Limits(Section):
    force_n: Positive | None = None
    displacement_mm: Length | None = None
    growth_mm: Length = 2
    ramp_s: Annotated[float, Strict(), Field(ge=0.5, le=600)] = 5
    watchdog_s: Annotated[float, Strict(), Field(ge=1, le=60)] = 3
    pause_s: Annotated[float, Strict(), Field(ge=0, le=86_400)] = 900


class Stop(Section):
    cycles: Cycles | None = None
    length_mm: Length | None = None
    at_edge: Flag | None = None


class Camera(Section):
    """Pixel positions are those of the reference picture."""

    mm_per_px: Annotated[float, Strict(), Field(ge=0.0001, le=1)] | None = None
    tilt: tuple[Number, Positive, Number, Number] = (0, 1, 0, 0)
    roi: tuple[Whole, Whole, Whole, Whole] | None = None
    notch_edges_px: tuple[Number, Number] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.roi and not (self.roi[0] < self.roi[2] and self.roi[1] < self.roi[3]):
            raise ValueError("roi is [x0, y0, x1, y1], with x0 below x1 and y0 below y1")
        shear, stretch, *perspective = self.tilt
        if abs(shear) > 2 or not 0.3 < stretch < 3 or max(map(abs, perspective)) > 0.002:
            raise ValueError("tilt is not what `beachmark calibrate` gives for a usable view")
        if self.notch_edges_px and self.notch_edges_px[0] >= self.notch_edges_px[1]:
            raise ValueError("notch_edges_px is [left, right]")
        return self


class Connection(Section):
    rig: Line = "sim:"
    camera: Line = "sim:"
    driver: Annotated[Dialect, AnyCase] = "scpi"


class Simulation(Section):
    seed: Whole = 1
    life_factor: Annotated[float, Strict(), Field(ge=0.001, le=1e6)] = 1
    bandwidth_hz: Annotated[float, Strict(), Field(ge=1, le=1000)] = 60


class Plan(Section):
    """Everything that decides a test. `check_plan` says whether it is safe to run."""

    specimen: Specimen
    fixture: Fixture
    blocks: tuple[Block, ...]
    repeats: tuple[Repeat, ...] = ()
    inspection: Inspection = Inspection()
    beachmarks: Beachmarks = Beachmarks()
    limits: Limits = Limits()
    stop: Stop = Stop()
    camera: Camera = Camera()
    connection: Connection = Connection()
    notify: Notify = Notify()
    simulation: Simulation = Simulation()

    @model_validator(mode="after")
    def _sensible_size(self) -> Self:
        if not 1 <= len(self.blocks) <= MAX_BLOCKS:
            raise ValueError(f"blocks: a plan has 1 to {MAX_BLOCKS:,}, not {len(self.blocks):,}")
        if (self.stop.length_mm or 0) > 4 * self.specimen.diameter_mm:
            raise ValueError("stop.length_mm: longer than any crack that this bar can hold")
        if self.beachmarks.enabled and not self.marks:
            raise ValueError("beachmarks: enabled, but no mark comes before the test stops")
        return self

    @model_validator(mode="after")
    def _repeats_in_order(self) -> Self:
        before, steps = 0, len(self.blocks)
        for number, group in enumerate(self.repeats, start=1):
            if not before < group.from_block <= group.to_block <= len(self.blocks):
                raise ValueError(
                    f"repeats[{number}]: from_block and to_block must be in order, "
                    f"above {before} and at most {len(self.blocks)}"
                )
            before = group.to_block
            steps += (group.times - 1) * (group.to_block - group.from_block + 1)
        if steps > MAX_STEPS:
            raise ValueError(f"repeats: {steps:,} blocks in all; the limit is {MAX_STEPS:,}")
        return self

    @property
    def order(self) -> tuple[int, ...]:
        """The blocks' indices as they are run, with every repeat laid out."""
        order: list[int] = []
        done = 0
        for group in self.repeats:
            order += range(done, group.from_block - 1)
            order += list(range(group.from_block - 1, group.to_block)) * group.times
            done = group.to_block
        return (*order, *range(done, len(self.blocks)))

    @property
    def mpa_per_n(self) -> float:
        """Nominal bending stress for each newton at the actuator."""
        return self.fixture.bending_mpa(1, self.specimen.diameter_mm)

    @property
    def loads(self) -> tuple[Load, ...]:
        return tuple(block.load(self.mpa_per_n) for block in self.blocks)

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self.beachmarks.marks(self.specimen.diameter_mm, self.stop.length_mm)

    @property
    def stops_at_edge(self) -> bool:
        """Unless the plan says, a marked test goes on past the notch edge."""
        return not self.beachmarks.enabled if self.stop.at_edge is None else self.stop.at_edge


class Programme:
    """A plan's blocks laid end to end, for looking up the load at any cycle."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.loads = plan.loads
        self.marks = plan.marks
        self.order = plan.order
        self.block_ends = tuple(itertools.accumulate(plan.blocks[at].cycles for at in self.order))

    @cached_property
    def last_cycle(self) -> int:
        return min(self.block_ends[-1], self.plan.stop.cycles or self.block_ends[-1])

    def uncracked_interval(self, cycles: int) -> int:
        """From a picture that shows no crack to the next one.

        With an expected life that is a tenth of it. From half of that life on, a crack may show
        at any time, and the pictures are no further apart than usual.
        """
        rules = self.plan.inspection
        if rules.expected_cycles is None:
            return rules.interval_cycles
        tenth = max(rules.expected_cycles // 10, rules.min_interval_cycles)
        early = min(rules.expected_cycles // 2 - cycles, self.last_cycle // 10)
        return min(tenth, max(early, rules.interval_cycles))

    def block_after(self, cycles: int) -> int:
        """The index of the block that the next cycle belongs to."""
        return self.order[self._step_after(cycles)]

    def end_of_block_after(self, cycles: int) -> int:
        return self.block_ends[self._step_after(cycles)]

    def _step_after(self, cycles: int) -> int:
        return min(bisect.bisect_right(self.block_ends, cycles), len(self.order) - 1)

    def load_at(self, cycles: int) -> Load:
        """The load of the cycle just run. Holds and overloads are based on it."""
        return self.loads[self.block_after(max(cycles - 1, 0))]
