"""Job rotation: who does which task on each day, at least cost, within limits on repetition.

The names listed here are the public interface. They load on first use, so the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rotation_core.errors import DeadEndError, InfeasibleError, InputError, RotationError, TimeLimitError

if TYPE_CHECKING:
    from rotation_core.analysis.sweep import FrontierPoint, frontier, within_budget
    from rotation_core.model.calendar import Calendar
    from rotation_core.model.noise import noise_load
    from rotation_core.model.problem import Problem
    from rotation_core.model.schedule import Schedule, Violation
    from rotation_core.model.totals import Totals
    from rotation_core.rules.after import After
    from rotation_core.rules.checking import check, unmet
    from rotation_core.rules.company import With
    from rotation_core.rules.different import Different
    from rotation_core.rules.load import Load
    from rotation_core.rules.meet import Meet
    from rotation_core.rules.moves import Moves
    from rotation_core.rules.order import Order
    from rotation_core.rules.people import People
    from rotation_core.rules.rule_set import Rules
    from rotation_core.rules.running import Running
    from rotation_core.rules.share import Share
    from rotation_core.rules.together import Together
    from rotation_core.rules.total import Total
    from rotation_core.rules.weeks import Weeks
    from rotation_core.solving import replan, solve

__version__ = "0.4.0"
__all__ = [
    "After",
    "Calendar",
    "DeadEndError",
    "Different",
    "FrontierPoint",
    "InfeasibleError",
    "InputError",
    "Load",
    "Meet",
    "Moves",
    "Order",
    "People",
    "Problem",
    "RotationError",
    "Rules",
    "Running",
    "Schedule",
    "Share",
    "TimeLimitError",
    "Together",
    "Total",
    "Totals",
    "Violation",
    "Weeks",
    "With",
    "check",
    "frontier",
    "noise_load",
    "replan",
    "solve",
    "unmet",
    "within_budget",
]

_HOMES = {
    "analysis.sweep": ("FrontierPoint", "frontier", "within_budget"),
    "model.noise": ("noise_load",),
    "model.problem": ("Problem",),
    "model.schedule": ("Schedule", "Violation"),
    "model.calendar": ("Calendar",),
    "model.totals": ("Totals",),
    "rules.after": ("After",),
    "rules.checking": ("check", "unmet"),
    "rules.company": ("With",),
    "rules.different": ("Different",),
    "rules.load": ("Load",),
    "rules.meet": ("Meet",),
    "rules.moves": ("Moves",),
    "rules.order": ("Order",),
    "rules.people": ("People",),
    "rules.running": ("Running",),
    "rules.share": ("Share",),
    "rules.together": ("Together",),
    "rules.total": ("Total",),
    "rules.weeks": ("Weeks",),
    "rules.rule_set": ("Rules",),
    "solving": ("replan", "solve"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
