"""How a row or column is judged: by a table of named clues, of which the first that holds decides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

Facts = TypeVar("Facts")


class Verdict(Enum):
    KEEP = auto()
    LEAVE = auto()
    # Left out, but it names the lines below it.
    HEADING = auto()
    # Ask, with keeping or leaving as the likeliest choice.
    RATHER_KEEP = auto()
    RATHER_LEAVE = auto()


@dataclass(frozen=True)
class Clue(Generic[Facts]):
    """`reason` is what the user is told of the line."""

    verdict: Verdict
    reason: str
    holds: Callable[[Facts], object]


def first_that_holds(clues: Iterable[Clue[Facts]], line: Facts) -> Clue[Facts] | None:
    return next((clue for clue in clues if clue.holds(line)), None)
