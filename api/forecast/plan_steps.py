"""A plan's blocks and beach marks as a history of nominal stress, and the lives under it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from api.document import Document, with_reason
from lifecalc import METHODS, Material
from lifecalc.sequence import Hysteresis, StepDamage, Steps
from rig import Plan
from rig.beachmarks import Mark
from rig.history import BurstRecord, marks
from rig.load import Load
from rig.plan import Programme

Damages = dict[str, dict[str, StepDamage]]
"""By method and model."""


@dataclass(frozen=True)
class History:
    """`side` is −1 where the site that counts is the one that a negative force pulls."""

    plan: Plan
    material: Material
    factors: Document
    side: int

    def row(self, load: Load, cycles: int) -> tuple[float, float, float]:
        scale = self.plan.mpa_per_n
        return scale * load.amplitude_n, self.side * scale * load.mean_n, cycles

    def blocks(self) -> Steps:
        """With two more passes of the block or group that ends the plan, which goes on."""
        plan, order = self.plan, self.plan.order
        ending = (group for group in plan.repeats if group.to_block == len(plan.blocks))
        tail = next((group.to_block - group.from_block + 1 for group in ending), 1)
        pairs = zip(plan.loads, plan.blocks, strict=True)
        rows = np.array([self.row(load, block.cycles) for load, block in pairs])
        return Steps.of(rows[np.array(order + 2 * order[-tail:])], tail=tail)

    def damages(self, steps: Steps, only: str | None = None) -> Damages:
        loops = Hysteresis(steps)
        return {
            name: loops.damage(self.material, k, method.rule)
            for name, method in METHODS.items()
            if (k := self.factors[method.factor]) and only in (None, name)
        }

    def with_marks(self, unmarked: Damages, length_mm: float | None) -> Damages:
        """A mark short of Ni's length comes at the share of the life that it has of that length."""
        early = [mark for mark in self.plan.marks if mark.length_mm < (length_mm or 0)]
        if not early or length_mm is None:
            return unmarked
        programme = Programme(self.plan)

        def marked(name: str, model: str, plain: StepDamage) -> StepDamage:
            life = plain.life()
            places = ((mark, life * mark.length_mm / length_mm) for mark in early)
            due = [(mark, max(round(at), 1)) for mark, at in places if at < programme.last_cycle]
            if not due:
                return plain
            rows = [self._overload(mark, programme.load_at(at)) for mark, at in due]
            steps = plain.steps.with_overloads([at for _, at in due], rows)
            return self.damages(steps, name)[name][model]

        return {
            name: {model: marked(name, model, plain) for model, plain in models.items()}
            for name, models in unmarked.items()
        }

    def marks_document(
        self, damages: Damages, length_mm: float | None, bursts: Sequence[BurstRecord] | None
    ) -> Document:
        """`damages` have the marks that come before Ni."""
        if not self.plan.marks:
            return with_reason("marks_damage", None, "the plan has no beach marks")
        before = {
            name: {model: each.overload_share(up_to=1) for model, each in models.items()}
            for name, models in damages.items()
        }
        late = [mark for mark in self.plan.marks if mark.length_mm >= (length_mm or 0)]
        document: Document = {"basis": "planned", "marks": len(self.plan.marks)}
        if done := [burst for burst in bursts or () if burst.done]:
            rows = [self.row(burst.load, burst.done) for burst in done]
            as_run = self.damages(Steps.of(rows, [burst.mark_mm is not None for burst in done]))
            share = {n: {m: d.overload_share() for m, d in as_run[n].items()} for n in as_run}
            document = {"basis": "as_run", "marks": len(list(marks(done)))}
        else:
            share = self._with_late_marks(before, late)
        document["marks_before_initiation"] = len(self.plan.marks) - len(late)
        document |= {"share": _rounded(share), "share_to_initiation": _rounded(before)}
        return {"marks_damage": document}

    def _with_late_marks(self, before: Document, late: list[Mark]) -> Document:
        """Their damage, on the highest block, is added to the 1 that initiation takes."""
        base = max(self.plan.loads, key=lambda load: load.peak_n)
        rows = [self.row(base, 1), *(self._overload(mark, base) for mark in late)]
        return {
            name: {
                model: (before[name][model] + (more := float(each.total[1:].sum()))) / (1 + more)
                for model, each in models.items()
            }
            for name, models in self.damages(Steps.of(rows)).items()
        }

    def _overload(self, mark: Mark, base: Load) -> tuple[float, float, float]:
        return self.row(mark.overload(base), mark.cycles)


def _rounded(shares: Document) -> Document:
    """A share is null where the damage is: Morrow's formula has no meaning at σm ≥ σf′."""
    document: Document = {name: {} for name in shares}
    for name, models in shares.items():
        for model, share in models.items():
            known = round(share, 4) if np.isfinite(share) else None
            document[name] |= with_reason(model, known, "the local mean stress reaches σf′")
    return document
