"""What a step of the strategy is."""

from collections.abc import Callable
from dataclasses import dataclass

from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import Record

Goal = Callable[[Record], bool]
Work = Callable[[State, Clock], None]


def valid(record: Record) -> bool:
    return record.valid


def cheapest(record: Record) -> bool:
    return record.cheapest


def proven(record: Record) -> bool:
    return record.proven


def handed_over(record: Record) -> bool:
    """Only a trial has no use for a choice among equals."""
    return record.any_will_do


@dataclass(frozen=True)
class Method:
    """One step.

    Attributes:
        reason: why it suits the plans for which `when` holds.
        until: it is passed over once this is reached.
        share: of the time that is left.
        graces: how many times it may go a little past the time limit, as it must to give any schedule.
        is_always_due: it is taken even when the time is up.
    """

    name: str
    reason: str
    work: Work
    until: Goal
    when: Callable[[State], object]
    share: float
    graces: int
    is_always_due: bool

    def clock_from(self, clock: Clock) -> Clock:
        for _ in range(self.graces):
            clock = clock.with_grace()
        return clock.within(self.share * clock.left) if self.share < 1 else clock


def method(
    name: str,
    reason: str,
    *,
    until: Goal,
    when: Callable[[State], object] = lambda _: True,
    share: float = 1.0,
    graces: int = 0,
    is_always_due: bool = False,
) -> Callable[[Work], Method]:
    return lambda work: Method(name, reason, work, until, when, share, graces, is_always_due)
