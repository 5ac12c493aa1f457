"""The flags of the commands for service loads, each under the heading that `--help` shows."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _flag(name: str, metavar: str, text: str, heading: str) -> Any:
    return typer.Option(
        name, metavar=metavar or None, help=text, rich_help_panel=heading, show_default=False
    )


_FILE, _STRESS, _CURVE, _DUTY = "Reading the file", "To stress", "Curve and material", "Duty"
_RIG, _CRITERION, _MODEL, _OUTPUT = "Programme", "Criterion", "FE results", "Output"

Text = str | None
Number = float | None
Whole = int | None
File = Path | None
Texts = list[str] | None

Out = Annotated[File, _flag("--out", "DIR", "Write the report and its plots here.", _OUTPUT)]
Form = Annotated[Text, _flag("--format", "KIND", "html (the default), pdf or xlsx.", _OUTPUT)]

Column = Annotated[Text, _flag("--column", "NAME|NUMBER", "Columns number from 1.", _FILE)]
Columns = Annotated[Texts, _flag("--column", "NAME|NUMBER", "From 1; thrice for a rosette.", _FILE)]
Sheet = Annotated[Text, _flag("--sheet", "NAME", "A workbook's sheet.", _FILE)]
Decimal = Annotated[Text, _flag("--decimal", "MARK", "point or comma.", _FILE)]
Encoding = Annotated[Text, _flag("--encoding", "NAME", "Such as cp1250.", _FILE)]

Repeat = Annotated[bool, _flag("--repeat", "", "The record repeats: close its residue.", _DUTY)]
Gate = Annotated[Number, _flag("--gate", "RANGE", "Leave out cycles of a smaller range.", _DUTY)]
Bins = Annotated[Whole, _flag("--bins", "N", "Classes of the matrix; 32.", _OUTPUT)]
Share = Annotated[Texts, _flag("--share", "A,B,…", "Of each file, adding up to 1 or 100%.", _DUTY)]
Hours = Annotated[Texts, _flag("--hours", "A,B,…", "What each file stands for.", _DUTY)]
Km = Annotated[Texts, _flag("--km", "A,B,…", "What each file stands for.", _DUTY)]
Rate = Annotated[Number, _flag("--rate", "HZ", "Samples a second, with no time column.", _DUTY)]

Unit = Annotated[Text, _flag("--unit", "UNIT", "The file's: MPa, Pa, ksi, microstrain…", _STRESS)]
Scale = Annotated[Number, _flag("--scale", "X", "Multiply the file's values by this.", _STRESS)]
Rosette = Annotated[Text, _flag("--rosette", "KIND", "rectangular or delta.", _STRESS)]
Modulus = Annotated[Number, _flag("--modulus", "MPA", "Young's, for strains.", _STRESS)]
Poisson = Annotated[Number, _flag("--poisson", "NU", "For a rosette.", _STRESS)]
Kt = Annotated[Number, _flag("--kt", "KT", "Stress concentration factor.", _STRESS)]

_CURVES = (
    "FAT40, BS7608-F2, a line (amplitude_mpa=3207,b=-0.201 or range_mpa=90,cycles=2e6,slope=3), "
    "an estimate (ultimate_mpa=560,surface=machined), or a file of those keys or of S-N tests."
)
Curve = Annotated[Text, _flag("--curve", "CURVE", _CURVES, _CURVE)]
ShearCurve = Annotated[Text, _flag("--shear-curve", "CURVE", "The same, in shear.", _CURVE)]
Survival = Annotated[Number, _flag("--survival", "PERCENT", "Of a fitted curve; 50.", _CURVE)]
MeanStress = Annotated[
    Text, _flag("--mean-stress", "RULE", "none (default), swt, goodman, gerber, soderberg.", _CURVE)
]
Material = Annotated[
    Text, _flag("--material", "M", "Gives E, ν, the strengths and `--curve material`.", _CURVE)
]
Ultimate = Annotated[Number, _flag("--ultimate", "MPA", "For Goodman and Gerber.", _CURVE)]
Yield = Annotated[Number, _flag("--yield", "MPA", "For Soderberg.", _CURVE)]
Rule = Annotated[Text, _flag("--rule", "RULE", "miner (the default) or manson.", _CURVE)]
Then = Annotated[
    Number, _flag("--then-amplitude", "MPA", "Give the cycles left at it, after one repeat.", _DUTY)
]

Plan = Annotated[File, _flag("--plan", "PLAN", "Gives the specimen, lever and limits.", _RIG)]
Station = Annotated[File, _flag("--station", "FILE", "Gives the rig's maximum force.", _RIG)]
MaxForce = Annotated[Number, _flag("--max-force", "N", "The most that the rig may apply.", _RIG)]
Service = Annotated[
    Text, _flag("--service", "AMOUNT", "Repeats (1 by default), 2000h, 1e5km or life.", _RIG)
]
Frequency = Annotated[Number, _flag("--frequency", "HZ", "By default the plan's.", _RIG)]
Levels = Annotated[Whole, _flag("--levels", "N", "The most blocks in a round; 8.", _RIG)]
Omit = Annotated[
    Number, _flag("--omit", "PERCENT", "Leave out the cycles that do this much damage; 1.", _RIG)
]

_CRITERIA = "findley (the default), von-mises, dang-van, papadopoulos or crossland."
Criterion = Annotated[Text, _flag("--criterion", "NAME", _CRITERIA, _CRITERION)]
K = Annotated[Number, _flag("--k", "K", "Findley's; from the limits, or else 0.3.", _CRITERION)]
Hull = Annotated[Text, _flag("--hull", "KIND", "rectangle (the default) or circle.", _CRITERION)]
Sign = Annotated[Text, _flag("--sign", "RULE", "largest (the default) or sigma1.", _CRITERION)]
BendingLimit = Annotated[Number, _flag("--bending-limit", "MPA", "f, an amplitude.", _CRITERION)]
TorsionLimit = Annotated[Number, _flag("--torsion-limit", "MPA", "t, an amplitude.", _CRITERION)]
Cycles = Annotated[Number, _flag("--cycles", "N", "Where the curves give f and t; 1e6.", _CURVE)]
Ratio = Annotated[Number, _flag("--ratio", "R", "Valley over peak, for one step; −1.", _MODEL)]
Steps = Annotated[
    Texts, _flag("--steps", "A,B,…", "Those of the cycle, or a plan's block.", _MODEL)
]
Array = Annotated[Text, _flag("--array", "NAME", "A VTU's stress tensor.", _MODEL)]
Support = Annotated[Text, _flag("--support", "KIND", "Gradient support: steel, 42CrMo4.", _MODEL)]
Gradient = Annotated[Number, _flag("--gradient", "PER_MM", "χ, in place of the mesh's.", _MODEL)]
LengthUnit = Annotated[Text, _flag("--length-unit", "UNIT", "The mesh's; mm.", _MODEL)]
