"""Service loads: rainflow counting, S-N curves, damage, and block programmes for a rig."""

from lifecalc.loads.counting import RainflowCounter, rainflow, rainflow_stream
from lifecalc.loads.curve_names import named_curve
from lifecalc.loads.curves import SnCurve, basquin_curve, bs7608_curve, fitted_curve, iiw_curve
from lifecalc.loads.cycles import Cycles
from lifecalc.loads.damage import Damaged, manson, miner, mixed_life
from lifecalc.loads.marin import MarinFactors, estimated_curve, marin_factors
from lifecalc.loads.mean_stress import MeanStress
from lifecalc.loads.programme import BlockProgramme, SineBlock, block_programme
from lifecalc.loads.rosette import principal_stresses, rosette_stress
from lifecalc.loads.spectrum import Spectrum

__all__ = [
    "BlockProgramme",
    "Cycles",
    "Damaged",
    "MarinFactors",
    "MeanStress",
    "RainflowCounter",
    "SineBlock",
    "SnCurve",
    "Spectrum",
    "basquin_curve",
    "block_programme",
    "bs7608_curve",
    "estimated_curve",
    "fitted_curve",
    "iiw_curve",
    "manson",
    "marin_factors",
    "miner",
    "mixed_life",
    "named_curve",
    "principal_stresses",
    "rainflow",
    "rainflow_stream",
    "rosette_stress",
]
