"""The specimen and rig that a programme is made for, and the plan that it becomes."""

import textwrap
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from api.document import Document
from api.plans import LoadedPlan, load_plan, template
from api.stations import StationFile
from lifecalc import load_material
from lifecalc.files.settings import parse_settings
from lifecalc.loads import BlockProgramme
from rig import Plan, PlanCheck, SetupError
from rig.check import LIMIT_MARGIN
from rig.control.controller import taper_cycles
from rig.control.correction import TRIAL_CYCLES
from rig.dialects import CAPABILITIES


@dataclass(frozen=True)
class Bench:
    """`base` gives everything but the blocks. `folder` is where its material file is found from."""

    base: LoadedPlan
    folder: Path
    max_force_n: float
    notes: tuple[str, ...]

    @classmethod
    def read(
        cls, plan: str | Path | None, station: str | Path | None, max_force_n: float | None
    ) -> "Bench":
        notes = []
        if plan is None:
            usual = parse_settings(template("plan.toml"), Plan, "the usual plan")
            base = LoadedPlan(usual, load_material(usual.specimen.material), "the usual plan")
            notes.append("The specimen and lever are those of `beachmark init`; see --plan.")
        else:
            base = load_plan(Path(plan))
        settings = StationFile(station, base.plan.connection).for_dry_run()
        forces = [force for force in (settings and settings.max_force_n, max_force_n) if force]
        if not forces:
            raise SetupError(f"{plan}: the rig's limit is unknown; give --station or --max-force")
        if base.plan.beachmarks.enabled:
            notes.append("Beach marks are turned off, for their overloads would add damage.")
        if base.plan.stop.cycles:
            notes.append("stop.cycles is left out, for it could cut the programme short.")
        return cls(base, Path(plan or "").parent, min(forces), (*base.notes, *notes))

    @property
    def highest_mpa(self) -> float:
        """The nominal bending stress that leaves the usual margin to every limit."""
        plan = self.base.plan
        per_n = plan.fixture.von_mises_mpa(1, plan.specimen.diameter_mm)
        forces = (self.max_force_n, plan.limits.force_n, self.base.material.ultimate_mpa / per_n)
        return min(force for force in forces if force) / LIMIT_MARGIN * plan.mpa_per_n

    def tapers(self, cycles: int, rounds: int) -> list[tuple[float, float]]:
        """The controller starts a burst for each block, after a new load's trial, and after each
        picture. The first cycles of each rise to the amplitude in equal steps.
        """
        plan = self.base.plan
        if not CAPABILITIES[plan.connection.driver].tapers:
            return []
        trial, interval = min(cycles, TRIAL_CYCLES), plan.inspection.interval_cycles
        bursts = [(cycles, 1 - 1 / rounds), (trial, 1 / rounds), (cycles - trial, 1 / rounds)]
        if plan.connection.camera != "none" and rounds * cycles > 2 * TRIAL_CYCLES:
            bursts.append((min(cycles // 2, interval), cycles / interval))
        tapered = [(taper_cycles(size), times) for size, times in bursts]
        return [((at + 1) / (steps + 1), times) for steps, times in tapered for at in range(steps)]

    def plan_text(
        self, programme: BlockProgramme, kt: float, frequency_hz: float, remark: str
    ) -> str:
        """The blocks' stresses are local ones, and a plan's are nominal."""
        tables: Document = self.base.plan.model_dump(mode="json", exclude_unset=True)
        for table in ("blocks", "repeats", "beachmarks"):
            tables.pop(table, None)
        tables.get("stop", {}).pop("cycles", None)
        if (material := self.folder / tables["specimen"]["material"]).is_file():
            tables["specimen"]["material"] = material.resolve().as_posix()
        blocks = [
            {
                "amplitude_mpa": float(f"{block.amplitude_mpa / kt:.6g}"),
                "mean_mpa": round(block.mean_mpa / kt, 4),
                "frequency_hz": frequency_hz,
                "cycles": block.cycles,
            }
            for block in programme.blocks
        ]
        words = "".join(c if c.isprintable() else "?" for c in remark)
        parts = ["".join(f"# {line}\n" for line in textwrap.wrap(words, 98))]
        parts.append(tomli_w.dumps({key: table for key, table in tables.items() if table}))
        parts += [f"[[blocks]]\n{tomli_w.dumps(block)}" for block in blocks]
        if programme.rounds > 1:
            group = {"from_block": 1, "to_block": len(blocks), "times": programme.rounds}
            parts.append(f"[[repeats]]\n{tomli_w.dumps(group)}")
        return "\n".join(parts)

    def checked(self, text: str) -> tuple[Plan, PlanCheck]:
        """As `run` will read and check it."""
        plan = parse_settings(text, Plan, "the programme")
        return plan, LoadedPlan(plan, self.base.material, "the programme").checked(self.max_force_n)
