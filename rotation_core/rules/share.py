"""The rule `share`: some work, such as weekends, is shared evenly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from rotation_core.model.arrays import as_floats
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, FieldError, Rule
from rotation_core.words import listed


@dataclass(frozen=True, kw_only=True)
class Share(Rule):
    """`who` share `tasks`, in the periods `when`, as evenly as the other rules and cost allow.

    It is an aim, and so is never broken. `ahead` says how many turns over their fair share each worker has
    had.
    """

    keyword = "share"
    takes = ("per", "when")

    ahead: Sequence[float] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "share". Leave it out.')
        if self.ahead is not None:
            vars(self)["ahead"] = tuple(as_floats(self.ahead, "ahead").ravel().tolist())

    def fitted(self, problem: Problem) -> Self:
        if self.ahead is not None and len(self.ahead) != len(problem.workers):
            raise FieldError("ahead", f"must have one entry per worker ({len(problem.workers)}).")
        return super().fitted(problem)

    def demand(self, problem: Problem) -> str:
        names = (
            "Everyone shares"
            if self.who is None
            else f"{listed(problem.workers[one] for one in self.workers(problem))} share"
        )
        return (
            f"{names} {self._object(problem).replace('any task', 'the work')} evenly{self._span(problem, '')}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        return iter(())
