"""The host's side of the SIMulation commands."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import astuple
from typing import Any

from rig.drivers.driver import measured
from rig.history import bursts
from rig.journal import Entry
from rig.plan import Plan
from rig.virtual.machine import Machine
from rig.virtual.scpi_instrument import ScpiInstrument
from rig.virtual.simulation_commands import add_simulation_commands
from rig.virtual.specimen import Mounting


def mounting_for(plan: Plan) -> Mounting:
    specimen = plan.specimen
    return Mounting(
        plan.simulation.seed,
        plan.simulation.life_factor,
        specimen.diameter_mm,
        specimen.theta_deg,
        specimen.notch.depth_mm,
        plan.fixture.von_mises_mpa(1, specimen.diameter_mm),
    )


class Simulator:
    """`send` takes SCPI commands to a virtual rig, and returns the replies."""

    def __init__(self, send: Callable[..., list[str]]) -> None:
        self._send = send

    @classmethod
    def inside(cls, machine: Machine) -> "Simulator":
        """For a machine in this process, whatever dialect its link speaks."""
        instrument = ScpiInstrument(machine, "")
        add_simulation_commands(instrument)
        return cls(lambda command: [instrument.handle(command) or ""])

    def speed(self) -> float:
        return float(self._send("SIM:SPE?")[0])

    def mount(self, plan: Plan, past: Iterable[Entry] = ()) -> None:
        """Put in the plan's specimen, aged by the cycles that the journal says it has had."""
        values = (*astuple(mounting_for(plan)), plan.simulation.bandwidth_hz)
        self._send(f"SIM:MOUN {','.join(f'{value:.10g}' for value in values)}")
        self._send(f"SIM:OVER {plan.beachmarks.frequency_hz * plan.beachmarks.enabled:.10g}")
        alike = itertools.groupby(bursts(past), key=lambda burst: (burst.load, burst.mark_mm))
        for (load, mark_mm), group in alike:
            records = list(group)
            if done := sum(burst.done for burst in records):
                values = (records[0].at_cycles + done, load.peak_n, load.valley_n, done)
                kind = "BASE" if mark_mm is None else "OVER"
                self._send(f"SIM:AGE {','.join(f'{value:.12g}' for value in values)},{kind}")

    def crack_mm(self) -> tuple[float, float, float]:
        """The site along the notch root, and the way from it to the left and the right tip."""
        site, left, right = map(float, self._send("SIM:CRAC?")[0].split(","))
        return site, left, right

    def truth(self) -> dict[str, Any]:
        cycles, n_0_5 = self._send("SIM:TRUT?")[0].split(",")
        _, left, right = self.crack_mm()
        return {"cycles": int(cycles), "n_0_5": measured(n_0_5), "length_mm": left + right}
