"""The best schedule so far, and what is proven about it."""

import time

from rotation_core.model.arrays import Ints
from rotation_core.solvers.instance import AIMS, Instance, Score
from rotation_core.solvers.tuning import NEGLIGIBLE

_UNKNOWN = -(2**62)


class NoSchedule(Exception):
    """It is proven that no schedule keeps the rules. `days` may say which stretch alone shows that."""

    def __init__(self, days: range | None = None) -> None:
        self.days = days


class Record:
    """With `any_will_do`, the first valid schedule ends the work."""

    def __init__(self, instance: Instance, any_will_do: bool = False) -> None:
        self.instance, self.any_will_do = instance, any_will_do
        self.assignment: Ints | None = None
        self.score = Score(breaches=2**62)
        self._bounds: list[tuple[str, int, dict[str, int]]] = []
        self._priced_bound = 0
        self.gained_at, self.was_gaining = 0.0, False

    @property
    def floor(self) -> Score:
        """A bound for each aim, among the schedules that are best for the aims before it."""
        instance, score = self.instance, self.score
        floor = dict.fromkeys(AIMS, 0) | dict.fromkeys(
            instance.evenness.terms.keys() - {"excess_catch_up"}, _UNKNOWN
        )
        for aim, least, given in self._bounds:
            if all(getattr(score, earlier) == value for earlier, value in given.items()):
                floor[aim] = max(floor[aim], least)
        if instance.change_price and not instance.wishes:
            floor["changes"] = max(floor["changes"], self._priced_bound // instance.change_price)
        if (
            self.valid
            and not instance.is_loose
            and not (instance.wishes and score.changes > floor["changes"])
        ):
            paid = instance.change_price * score.changes + instance.wish_price * score.unmet
            floor["units"] = max(floor["units"], self._priced_bound - paid)
        return Score(**floor)

    @property
    def valid(self) -> bool:
        return self.assignment is not None and (self.instance.soft or not self.score.breaches)

    @property
    def cheapest(self) -> bool:
        """Whether there is no more to gain in cost, or in any aim before it."""
        return self.has_proven("units")

    @property
    def is_all_but_proven(self) -> bool:
        cost, bound = (self.instance.units.cost_of(score.units) for score in (self.score, self.floor))
        return self.valid and self.open_aim == "units" and abs(cost - bound) <= NEGLIGIBLE * abs(cost)

    def has_proven(self, last_aim: str) -> bool:
        aims = slice(AIMS.index(last_aim) + 1)
        return self.valid and (self.any_will_do or self.score[aims] <= self.floor[aims])

    @property
    def proven(self) -> bool:
        return self.valid and (self.any_will_do or self.score <= self.floor)

    @property
    def open_aim(self) -> str | None:
        """The first that is not proven."""
        return next(
            (aim for aim, at, least in zip(AIMS, self.score, self.floor, strict=True) if at > least), None
        )

    def offer(self, assignment: Ints) -> Score:
        """Keep `assignment` if it is the best yet. One that breaks a limit is kept only as a start."""
        score = self.instance.score(assignment)
        if score < self.score:
            self.assignment, self.score, self.gained_at = assignment.copy(), score, time.monotonic()
        return score

    def accepts(self, assignment: Ints) -> bool:
        """As `offer`, but one that is only as good is kept too."""
        is_as_good = self.offer(assignment) == self.score
        if is_as_good:
            self.assignment = assignment.copy()
        return is_as_good

    def copy(self) -> "Record":
        other = Record(self.instance, self.any_will_do)
        other.become(self)
        return other

    def become(self, other: "Record") -> None:
        self.assignment, self.score = other.assignment, other.score
        self._bounds, self._priced_bound = [*other._bounds], other._priced_bound

    def take_from(self, other: "Record") -> None:
        """Its bounds, and its schedule if that is better."""
        self._bounds += other._bounds
        self.raise_priced_floor(other._priced_bound)
        if other.assignment is not None:
            self.offer(other.assignment)

    def rescore(self) -> None:
        assert self.assignment is not None
        self.score = self.instance.score(self.assignment)

    def raise_floor(self, given: dict[str, int] | None = None, **bounds: int) -> None:
        """The bounds hold for schedules whose earlier aims have the values `given`, or else for all."""
        self._bounds += [(aim, least, given or {}) for aim, least in bounds.items()]

    def raise_priced_floor(self, total: int) -> None:
        """A bound on the units with the changes and unmet preferences added at the instance's prices."""
        self._priced_bound = max(self._priced_bound, total)

    def status(self) -> str:
        if not self.valid:
            return "looking for a first schedule"
        if self.open_aim != "units" or not self.instance.fills_a_set_number:
            return "improving the schedule"
        cost, bound = (self.instance.units.cost_of(at.units) for at in (self.score, self.floor))
        return f"best so far {cost:,.6g}, bound {bound:,.6g}"
