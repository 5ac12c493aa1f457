"""The five ways from nominal stress to an initiation life, each with both strain-life models."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.material import Material
from lifecalc.plasticity import Rule, local_cycle
from lifecalc.strain_life import coffin_manson_life, swt_life


@dataclass(frozen=True)
class Method:
    """Which stress factor a method scales by, and how it allows for yielding."""

    title: str
    factor: Literal["k_surface", "k_line"]
    rule: Rule


METHODS: Mapping[str, Method] = MappingProxyType(
    {
        "tcd": Method("TCD", "k_line", "elastic"),
        "esed": Method("ESED", "k_surface", "esed"),
        "neuber": Method("Neuber", "k_surface", "neuber"),
        "tcd_esed": Method("TCD + ESED", "k_line", "esed"),
        "tcd_neuber": Method("TCD + Neuber", "k_line", "neuber"),
    }
)
MODELS: Mapping[str, str] = MappingProxyType({"cm": "Coffin-Manson", "swt": "SWT"})


def initiation_lives(
    material: Material, amplitude_mpa: ArrayLike, mean_mpa: ArrayLike, k: ArrayLike, rule: Rule
) -> dict[str, Floats]:
    """Cycles by `cm` and `swt`, for nominal bending stresses and the stress factor `k`."""
    factor = np.asarray(k, dtype=float)
    cycle = local_cycle(
        material, factor * np.asarray(amplitude_mpa), factor * np.asarray(mean_mpa), rule
    )
    return {
        "cm": coffin_manson_life(material, cycle.strain_amplitude, cycle.mean_mpa),
        "swt": swt_life(material, cycle.strain_amplitude, cycle.peak_mpa),
    }


def life_under_blocks(lives: ArrayLike, cycles: ArrayLike) -> float:
    """Cycles until Miner's sum reaches 1, with the last block going on for as long as it takes.

    `lives` has each block's life on its own. The order of the loads has no other effect.
    """
    life, counts = np.asarray(lives, dtype=float), np.asarray(cycles, dtype=float)
    done = damage = 0.0
    for block_life, count in zip(life[:-1], counts[:-1], strict=True):
        if not (1 - damage) * block_life > count:
            return float(done + (1 - damage) * block_life)
        done += count
        damage += count / block_life
    return float(done + (1 - damage) * life[-1])
