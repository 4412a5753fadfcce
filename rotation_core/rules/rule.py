"""What all kinds of rule share: a who, a what, a span and a strength."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_flag, as_number, as_whole, is_list
from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import SPANS, SPARE, Timeline
from rotation_core.words import WEEKDAYS, counted, listed, number

Names = Sequence[int | str] | int | str | None
Group = tuple[int, ...]

_OPTIONAL = ("at_least", "at_most", "per", "when")
_LIGHTEST, _HEAVIEST = 0.001, 1e6


class Fault(NamedTuple):
    """One unit of breach. `period` counts along the timeline, and `text` is a sentence without its end."""

    worker: int | None
    task: int
    period: int
    text: str


class FieldError(InputError):
    """Names the field at fault, so that a sheet can name its cell."""

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(f"{name} {fault}")
        self.name, self.fault = name, fault


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """One row of `Rules`. People and tasks are given by index or by name.

    Args:
        who: None means everyone.
        tasks: these count together. None means all work, and "spare" or -1 is being present with no task.
        each: the rule holds for each of `tasks` on its own.
        per: None for the whole plan, "day", "week", "month", "shift", or N for every N periods running.
        when: the indices of the only periods that count. Those of the history run back from -1.
        weight: None for a must. A preference costs this much for each unit that is unmet.
        label: what messages call the rule.
        tasks_called: what they call its tasks, in place of a list.
    """

    keyword: ClassVar[str]
    # Which of at_least, at_most, per and when the kind takes.
    takes: ClassVar[tuple[str, ...]] = _OPTIONAL
    needs_a_number: ClassVar[bool] = True
    # Whether each person's periods can be judged without the others'.
    is_personal: ClassVar[bool] = True
    spans_known: ClassVar[tuple[str, ...]] = SPANS
    # False for a rule about going from one task to the next, which a duty on top does not interrupt.
    sees_tasks_on_top: ClassVar[bool] = True

    who: Names = None
    tasks: Names = None
    each: bool = False
    at_least: int | None = None
    at_most: float | None = None
    per: str | int | None = None
    when: Sequence[int] | None = None
    weight: float | None = None
    label: str = ""
    tasks_called: str = ""
    # The keyword of `Rules` or `Problem` that the rule is the long form of, if any.
    stands_for: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        for name in _OPTIONAL:
            if name not in self.takes and getattr(self, name) is not None:
                raise FieldError(name, f'has no meaning for the rule "{self.keyword}". Leave it out.')
        if self.needs_a_number and "at_most" in self.takes and self.at_least is None and self.at_most is None:
            raise FieldError("at_most", f'is missing: the rule "{self.keyword}" needs a number.')
        vars(self).update(
            who=as_tuple(self.who),
            tasks=as_tuple(self.tasks),
            when=as_tuple(self.when),
            each=as_flag(self.each, "each"),
        )
        if self.per is not None and self.per not in self.spans_known:
            if isinstance(self.per, str):
                known = ", ".join(map(repr, self.spans_known))
                raise FieldError("per", f'must be {known} or a number for the rule "{self.keyword}".')
            vars(self)["per"] = as_whole(self.per, "per", 1)
        if self.weight is not None and not _LIGHTEST <= as_number(self.weight, "weight") <= _HEAVIEST:
            raise FieldError(
                "weight", f"must be from {_LIGHTEST} to {_HEAVIEST:,.0f}, or left out for a must."
            )
        self._check_numbers()
        if self.at_most is not None and (self.at_least or 0) > self.at_most:
            raise FieldError("at_least", "is more than the most that is allowed. Lower it.")

    def _check_numbers(self) -> None:
        for name in ("at_least", "at_most"):
            if getattr(self, name) is not None:
                vars(self)[name] = as_whole(getattr(self, name), name, 0)

    @property
    def is_a_must(self) -> bool:
        return self.weight is None

    @property
    def is_by_period(self) -> bool:
        """Whether each period can be judged alone."""
        return False

    @property
    def is_a_cap(self) -> bool:
        """Whether a schedule that keeps it also keeps it on any stretch of its periods, taken alone."""
        return self.at_most is not None and not self.at_least and not isinstance(self.per, str)

    @property
    def counts_the_whole_plan(self) -> bool:
        """Whether it starts afresh with each plan."""
        return self.per in (None, "plan") and not self.is_by_period

    @property
    def is_ongoing(self) -> bool:
        """Whether it reaches across the end of one plan into the next, or across the join of a cycle."""
        return isinstance(self.per, int)

    @property
    def counts_duties(self) -> bool:
        """Whether two duties in one period count as two. Otherwise it counts the periods with any of them."""
        return self.tasks is not None and SPARE not in as_tuple(self.tasks)

    def task_sets(self, problem: Problem) -> list[Group]:
        """All that it needs to know of a period is which of these someone is on."""
        return [self.task_list(problem)]

    def with_task(self, task: int) -> Self:
        """With a further task in each of its `task_sets`."""
        return replace(self, tasks=(*as_tuple(self.tasks), task))

    def looks_back(self, problem: Problem) -> int:
        """How many earlier periods it needs, apart from those of the same week or month."""
        return self.per if isinstance(self.per, int) else 0

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        """Those in which a shortfall shows only at the end. It may take the whole span to make it up."""
        return timeline.spans(self.per, worker) if self.at_least else []

    def _where_at_least_applies(self, problem: Problem) -> list[bool]:
        """For each span. A rule without At least has none."""
        spans = self.owing_spans(Timeline(problem, None), None) if self.at_least else []
        return [span.is_whole for span in spans]

    def doubt(self, problem: Problem) -> str | None:
        """What to write instead, if the rule cannot mean what it seems to."""
        applies = self._where_at_least_applies(problem)
        if not applies or any(applies):
            return None
        if isinstance(self.per, int):
            return "the plan is shorter than the span under Per, so At least is not applied. Plan more days."
        return (
            f"the plan covers no whole {self.per}, so At least is not applied. Plan from the start of a "
            f"{self.per} to its end, or leave Per blank and give the number for one plan."
        )

    def short_record(self, problem: Problem) -> str | None:
        """Where the rule looks further back than the history goes, and so cannot be judged in full."""
        n_known, totals = problem.history.shape[1], problem.totals
        if not isinstance(self.per, int) or not 0 < n_known < self.per - 1:
            return None
        was_longer = totals is not None and (totals.present + totals.away).max() > n_known + 1
        if not was_longer and self.per <= n_known + len(problem.days):
            return None
        return (
            f"the record goes back only {counted(n_known, problem.unit)}, which is too short to judge it "
            "in full."
        )

    def exemption(self, problem: Problem) -> str | None:
        """Where the rule asks less of this plan than its words say."""
        if all(self._where_at_least_applies(problem)):
            return None
        span = self.per if isinstance(self.per, str) else "span"
        return f"At least does not apply to a {span} that the plan covers only in part."

    def fitted(self, problem: Problem) -> Self:
        """With indices in place of names."""
        periods = range(-problem.history.shape[1], len(problem.days))
        if not all(period in periods for period in self.when or ()):
            raise FieldError("when", f"must hold indices of periods, each below {len(problem.days)}.")
        who, tasks = indices(self.who, problem.workers, "who"), self._task_indices(problem)
        return self if (who, tasks) == (self.who, self.tasks) else replace(self, who=who, tasks=tasks)

    def _task_indices(self, problem: Problem) -> Any:
        return task_indices(self.tasks, problem, "tasks")

    def workers(self, problem: Problem) -> Group:
        return (
            indices(self.who, problem.workers, "who")
            if self.who is not None
            else tuple(range(len(problem.workers)))
        )

    def task_list(self, problem: Problem) -> Group:
        return (
            tuple(range(len(problem.tasks))) if self.tasks is None else tuple(map(int, as_tuple(self.tasks)))
        )

    def groups(self, problem: Problem) -> list[Group]:
        """The sets of tasks that each count together."""
        tasks = self.task_list(problem)
        return [(task,) for task in tasks] if self.each else [tasks]

    def counts(self, timeline: Timeline) -> list[bool]:
        """For each period of the timeline, whether it counts."""
        if self.when is None:
            return [True] * timeline.stop
        counts = [False] * timeline.stop
        for period in self.when:
            if 0 <= timeline.plan_start + period < timeline.stop:
                counts[timeline.plan_start + period] = True
        return counts

    @abstractmethod
    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        """The rule's meaning. `lines` holds each worker's task, SPARE or AWAY in every period."""

    @abstractmethod
    def demand(self, problem: Problem) -> str:
        """What the rule asks, as a sentence without its end."""

    def sentence(self, problem: Problem) -> str:
        text = self.demand(problem)
        if self.when is not None:
            text += f", counting only {_days_in_words(problem, self.when)}"
        if self.weight is not None:
            text += ", if possible" + (f" (weight {number(self.weight)})" if self.weight != 1 else "")
        return text + "."

    def _who(self, problem: Problem) -> str:
        return listed(problem.workers[one] for one in self.workers(problem))

    def _subject(self, problem: Problem, verb: str) -> str:
        """Such as "Everyone spends" or "Ana and Ben each spend"."""
        names = [problem.workers[one] for one in self.workers(problem)]
        if self.who is None or len(names) == 1:
            return (
                f"{'Everyone' if self.who is None else names[0]} {verb}{'es' if verb.endswith('o') else 's'}"
            )
        return f"{listed(names)} each {verb}"

    def _object(self, problem: Problem) -> str:
        tasks = self.task_list(problem)
        if not self.each or len(tasks) == 1:
            return self._tasks_in_words(problem, tasks)
        names = f"the {self.tasks_called}" if self.tasks_called else task_words(problem, tasks, "and")
        return "each task" if self.tasks is None else f"each of {names}"

    def _tasks_in_words(self, problem: Problem, tasks: Group) -> str:
        is_whole = self.tasks_called and tasks == self.task_list(problem)
        return self.tasks_called if is_whole else task_words(problem, tasks)

    def _range(self, noun: str, plural: str = "") -> str:
        least, most = self.at_least, self.at_most
        if most is None:
            return f"at least {counted(least or 0, noun, plural)}"
        words = "at most" if not least else "exactly" if least == most else f"{least:,} to"
        return f"{words} {counted(int(most), noun, plural)}"

    def _span(self, problem: Problem, whole_plan: str | None = None) -> str:
        if whole_plan is None:
            whole_plan = " in this plan" if problem.history.size else " in all"
        if isinstance(self.per, int):
            return f" in any {counted(self.per, problem.unit)} running"
        return f" in each {self.per}" if self.per else whole_plan

    def _this_span(self, problem: Problem) -> str:
        span = (
            f"{counted(self.per, problem.unit)} running" if isinstance(self.per, int) else f"the {self.per}"
        )
        if self.when is None:
            return f"in {span}" if self.per else "in all"
        return f"on the {problem.unit}s that count" + (f" in {span}" if self.per else "")


def last_that_counts(counts: list[bool], timeline: Timeline, span: Span) -> int:
    """The period on which a shortfall in the span is dated."""
    periods = range(span.stop - 1, max(span.start, timeline.start) - 1, -1)
    return next((period for period in periods if counts[period]), span.stop - 1)


def task_words(problem: Problem, tasks: Sequence[int], last: str = "or") -> str:
    if len(tasks) > 1 and sorted(tasks) == list(range(len(problem.tasks))) and last == "or":
        return "any task"
    return listed(("spare" if task == SPARE else problem.tasks[task] for task in tasks), last=last)


def doing(problem: Problem, worker: int, task: int) -> str:
    return f"{problem.workers[worker]} {'is spare' if task == SPARE else f'does {problem.tasks[task]}'}"


def as_tuple(given: Any) -> Any:
    return None if given is None else tuple(given) if is_list(given) else (given,)


def indices(given: Any, names: Sequence[str], name: str, others: dict[Any, int] | None = None) -> Any:
    if given is None:
        return None
    if given and all(type(one) is int and 0 <= one < len(names) for one in given):
        return tuple(dict.fromkeys(given))
    known: dict[Any, int] = {
        **(others or {}),
        **{at: at for at in range(len(names))},
        **{one: at for at, one in enumerate(names)},
    }
    if not given or not all(isinstance(one, str | int | np.integer) and one in known for one in given):
        raise FieldError(name, f"must list names or indices from the problem, not {given!r}.")
    return tuple(dict.fromkeys(known[one] for one in given))


def task_indices(given: Any, problem: Problem, name: str) -> Any:
    return indices(given, problem.tasks, name, {"spare": SPARE, SPARE: SPARE})


def _pattern_of(problem: Problem, chosen: set[int]) -> str | None:
    """Such as "Saturdays and Sundays", if the periods are all of those."""
    calendar, periods = problem.calendar, range(len(problem.days))
    weekdays = [date.weekday() for date in calendar.dates or ()] if calendar.period == "day" else []
    if not weekdays:
        return None
    those = dict.fromkeys(weekdays[period // calendar.slots] for period in sorted(chosen))
    if chosen != {period for period in periods if weekdays[period // calendar.slots] in those}:
        return None
    return listed(f"{WEEKDAYS[weekday]}s" for weekday in sorted(those))


def _stretches(problem: Problem, chosen: set[int]) -> list[str]:
    starts = [period for period in sorted(chosen) if period - 1 not in chosen]
    ends = [period for period in sorted(chosen) if period + 1 not in chosen]
    return [
        problem.days[first] + (f" to {problem.days[last]}" if last - first >= problem.calendar.layers else "")
        for first, last in zip(starts, ends, strict=True)
    ]


def _days_in_words(problem: Problem, when: Sequence[int]) -> str:
    chosen, calendar = {period for period in when if period >= 0}, problem.calendar
    stretches = _stretches(problem, chosen)
    if len(stretches) > 2:
        if pattern := _pattern_of(problem, chosen):
            return pattern
        slots = {period % calendar.slots for period in chosen}
        if chosen == {period for period in range(len(problem.days)) if period % calendar.slots in slots}:
            return f"{listed(_stretches(problem, slots))}, and likewise each {calendar.period}"
    return listed(stretches, most=5) or "days outside this plan"
