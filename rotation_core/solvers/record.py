"""The best schedule so far, and what is proven about it."""

from rotation_core.model.arrays import Ints
from rotation_core.solvers.instance import Instance, Score


class NoSchedule(Exception):
    """It is proven that no schedule keeps the rules."""


class Record:
    """`floor` holds a bound for each aim, among the schedules that are best for the aims before it."""

    def __init__(self, instance: Instance, any_will_do: bool = False) -> None:
        self.instance, self.any_will_do = instance, any_will_do
        self.assignment: Ints | None = None
        self.score = Score(2**62, 0, 0)
        self.floor = Score(0, 0, 0)

    @property
    def valid(self) -> bool:
        return self.assignment is not None and (self.instance.soft or not self.score.breaches)

    @property
    def cheapest(self) -> bool:
        """Whether there is no more to gain in cost."""
        return self.valid and (self.any_will_do or self.score[:2] <= self.floor[:2])

    @property
    def proven(self) -> bool:
        return self.valid and (self.any_will_do or self.score <= self.floor)

    def offer(self, assignment: Ints) -> Score:
        """Keep `assignment` if it is the best yet. One that breaks a limit is kept only as a start."""
        score = self.instance.score(assignment)
        if score < self.score:
            self.assignment, self.score = assignment.copy(), score
        return score

    def raise_floor(self, **bounds: int) -> None:
        self.floor = self.floor._replace(
            **{aim: max(at, getattr(self.floor, aim)) for aim, at in bounds.items()}
        )

    def status(self) -> str:
        if not self.valid:
            return "looking for a first schedule"
        if self.instance.replan or self.instance.soft or self.cheapest:
            return "improving the schedule"
        cost, bound = (self.instance.units.cost_of(at.units) for at in (self.score, self.floor))
        return f"best so far {cost:,.6g}, bound {bound:,.6g}"
