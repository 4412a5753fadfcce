"""Job rotation: who does which task on each day, at least cost, within limits on repetition.

The names listed here are the public interface. They load on first use, so the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rotation_core.errors import DeadEndError, InfeasibleError, InputError, RotationError, TimeLimitError

if TYPE_CHECKING:
    from rotation_core.analysis.sweep import FrontierPoint, frontier, within_budget
    from rotation_core.model.noise import noise_load
    from rotation_core.model.problem import Problem
    from rotation_core.model.schedule import Schedule, Violation
    from rotation_core.rules.checking import check
    from rotation_core.rules.rule_set import Rules
    from rotation_core.solving import replan, solve

__version__ = "0.1.0"
__all__ = [
    "DeadEndError",
    "FrontierPoint",
    "InfeasibleError",
    "InputError",
    "Problem",
    "RotationError",
    "Rules",
    "Schedule",
    "TimeLimitError",
    "Violation",
    "check",
    "frontier",
    "noise_load",
    "replan",
    "solve",
    "within_budget",
]

_HOMES = {
    "analysis.sweep": ("FrontierPoint", "frontier", "within_budget"),
    "model.noise": ("noise_load",),
    "model.problem": ("Problem",),
    "model.schedule": ("Schedule", "Violation"),
    "rules.checking": ("check",),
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
