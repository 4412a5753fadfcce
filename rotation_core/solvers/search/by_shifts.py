"""Work on one shift at a time, which on a large floor is many times quicker than work on whole rows."""

from dataclasses import replace

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.problem import changed, totals_after
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.exact import bound_by_fractions, settle_up_to
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.swaps import Swaps
from rotation_core.solvers.stretches import around, is_local, shift_of, stretch

# A breach weighs this many usual costs from the start, since the schedule is cheap already.
_URGENCY = 6.0
_MOVES_A_BREACH, _TRADERS = 60, 50
_LARGEST_STRETCH = 25_000


def has_short_shifts(instance: Instance) -> bool:
    shift = shift_of(instance.whole, instance.rules)
    return (
        all(limit.reach <= max(shift, 3) for limit in instance.limits)
        and 4 * shift <= instance.shape[2]
        and not instance.soft
        and not instance.replan
    )


def mended_by_shifts(instance: Instance, start: Ints, rng: np.random.Generator, clock: Clock) -> Ints:
    """`start`, with as many breaches mended as local search can."""
    schedule, broken = start.copy(), instance.breaches(start).sum(axis=0)
    while broken.any():
        part = _Part(instance, schedule, int(np.flatnonzero(broken)[0]), rng, clock, is_fair=False)
        part.swaps.repair(
            part.record, _MOVES_A_BREACH * int(broken[part.days.start : part.days.stop].sum()), _URGENCY
        )
        schedule, broken[: part.days.stop] = part.put_back(), 0
    return schedule


def polish_by_shifts(record: Record, rng: np.random.Generator, clock: Clock) -> None:
    """One sweep."""
    instance = record.instance
    for day in range(0, instance.shape[2], shift_of(instance.whole, instance.rules)):
        assert record.assignment is not None
        if not record.proven:
            part = _Part(instance, record.assignment, day, rng, clock, instance.fair)
            part.swaps.sweep(part.record)
            record.accepts(part.put_back())


class _Part:
    """The shift around a day, with the shifts on either side held as they are."""

    def __init__(
        self,
        instance: Instance,
        schedule: Ints,
        day: int,
        rng: np.random.Generator,
        clock: Clock,
        is_fair: bool,
    ) -> None:
        problem, shift, n_days = instance.whole, shift_of(instance.whole, instance.rules), instance.shape[2]
        margin = -(-max((limit.reach for limit in instance.limits), default=0) // shift)
        self.schedule, self.days = (
            schedule,
            around(range(day, day + 1), shift, n_days, 0 if shift > 1 else margin),
        )
        self.seen = seen = around(self.days, shift, n_days, margin)
        part, rules = stretch(problem, instance.rules, seen)
        if is_fair:
            totals = totals_after(problem, schedule, np.delete(np.arange(n_days), seen))
            part, rules = changed(part, totals=totals), replace(rules, fair=True)
        request = Replan(
            schedule[:, seen.start : seen.stop],
            self.days.start - seen.start,
            self.days.stop - seen.start,
            counts_changes=False,
        )
        self.record = Record(Instance(part, rules, request, strict=instance.strict))
        self.swaps = Swaps(self.record.instance, self.record.instance.previous, rng, clock)
        self.swaps.open_days, self.swaps.traders = len(self.days), _TRADERS

    def put_back(self) -> Ints:
        schedule = self.schedule.copy()
        if self.record.assignment is not None:
            schedule[:, self.days.start : self.seen.stop] = self.record.assignment
        return schedule


def refute_a_shift(instance: Instance, attempt: Ints, clock: Clock) -> None:
    """Raises NoSchedule if not even fractions fit the shift on which `attempt` does worst."""
    problem, rules, first_day = instance.whole, instance.rules, instance.timeline.first_day
    shift = shift_of(problem, rules)
    worst = int(
        np.bincount(
            (np.arange(instance.shape[2]) + first_day) // shift, instance.breaches(attempt).sum(axis=0)
        ).argmax()
    )
    days = range(worst * shift, min((worst + 1) * shift, len(problem.days)))
    if days.start >= first_day:
        record = Record(Instance(*stretch(problem, rules, days), strict=instance.strict), any_will_do=True)
        try:
            bound_by_fractions(Program(record.instance), record, "units", clock)
        except NoSchedule:
            raise NoSchedule(days) from None


def replan_by_shifts(record: Record, clock: Clock) -> None:
    """Solve each stretch that must change on its own. If the answers fit the rest, none can be better."""
    instance = record.instance
    assert instance.replan
    shift, first_day, n_days = (
        shift_of(instance.whole, instance.rules),
        instance.replan.first_day,
        len(instance.whole.days),
    )
    is_open = np.zeros(n_days, bool)
    is_open[first_day:] = _days_at_fault(instance)
    answers: dict[range, Record] = {}
    while True:
        for day in np.flatnonzero(is_open):
            is_open[around(range(day, day + 1), shift, n_days)] = True
        edges = np.flatnonzero(np.diff(is_open, prepend=False, append=False)).tolist()
        stretches = [range(*ends) for ends in zip(edges[::2], edges[1::2], strict=True)]
        if not answers:
            stretches = [range(at, min(at + shift, days.stop)) for days in stretches for at in days[::shift]]
        if instance.n_cells * max(map(len, stretches), default=0) > _LARGEST_STRETCH * instance.shape[2]:
            return
        stitched = instance.replan.previous.copy()
        for days in stretches:
            answers[days] = answer = answers.get(days) or _replanned(instance, days, clock)
            if answer.assignment is None or not answer.cheapest:
                return
            stitched[:, max(days.start, first_day) : days.stop] = answer.assignment
        score = record.offer(stitched[:, first_day:])
        record.raise_floor(changes=score.changes)
        if not score.breaches:
            if all(
                is_local(instance.whole, instance.rules, row) for row in instance.rules.rows if row.weight
            ):
                record.raise_floor({"changes": score.changes}, unmet=score.unmet)
                record.raise_floor({"changes": score.changes, "unmet": score.unmet}, units=score.units)
            return
        before = is_open.copy()
        for day in first_day + np.flatnonzero(instance.breaches(stitched[:, first_day:]).any(axis=0)):
            is_open[max(day - 1, first_day) : day + 1] = True
        if (before == is_open).all():
            is_open[first_day:] |= (np.convolve(is_open, [1, 1, 1], "same") > 0)[first_day:]
        if (before == is_open).all() and len(stretches) == 1:
            return


def _days_at_fault(instance: Instance) -> Bools:
    previous, at_fault = instance.previous, instance.breaches(instance.previous).sum(axis=0) > 0
    for at, day in enumerate(instance.days):
        column = previous[:, at]
        is_over = (np.bincount(column + 1, minlength=len(day.places) + 1)[1:] > day.places).any()
        at_fault[at] |= (
            is_over or day.unfilled(column) > 0 or not instance.options(at)[instance.everyone, column].all()
        )
    return np.asarray(at_fault)


def _replanned(instance: Instance, days: range, clock: Clock) -> Record:
    assert instance.replan
    request = replace(
        instance.replan,
        previous=instance.replan.previous[:, days.start : days.stop],
        first_day=max(instance.replan.first_day - days.start, 0),
    )
    record = Record(Instance(*stretch(instance.whole, instance.rules, days), request))
    try:
        settle_up_to("units", Program(record.instance), record, clock)
    except NoSchedule:
        raise NoSchedule(None if request.first_day else days) from None
    return record
