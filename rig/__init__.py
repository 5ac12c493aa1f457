"""Plans, the controller and its journal, drivers, and the virtual rig."""

from rig.check import PlanCheck, check_plan
from rig.connection import RigConnection, connect
from rig.control.controller import Controller
from rig.control.requests import Requests
from rig.errors import RigError, SetupError
from rig.journal import Entry, Journal, read_journal
from rig.plan import Plan
from rig.reading import CrackReading, Inspector

__all__ = [
    "Controller",
    "CrackReading",
    "Entry",
    "Inspector",
    "Journal",
    "Plan",
    "PlanCheck",
    "Requests",
    "RigConnection",
    "RigError",
    "SetupError",
    "check_plan",
    "connect",
    "read_journal",
]
