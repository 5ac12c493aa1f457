"""Life at a notch under blocks and overloads: hysteresis with memory, and damage loop by loop."""

from lifecalc.sequence.memory import Hysteresis
from lifecalc.sequence.steps import StepDamage, Steps

__all__ = ["Hysteresis", "StepDamage", "Steps"]
