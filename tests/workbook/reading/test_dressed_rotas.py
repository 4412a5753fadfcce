"""However a schedule is laid out as a rota, the reader gets back all that it holds."""

import random

import numpy as np
import pytest

from rota_dressing import dressed
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.reading.sheets.settings import with_answers


def goes_on(periods, rota):
    """For as long as the last sheet did, or else to the end of a month."""
    dates, n_days = periods.dates, len(rota.days)
    is_as_long = len(dates) == (n_days - n_days // 2 if len(rota.sheets) > 1 else n_days)
    is_in_step = dates[:n_days] == rota.following[: len(dates)]
    return is_in_step and (is_as_long or periods.next_start.month != dates[-1].month)


def is_right(plan, rota):
    if plan is None or plan.tables.kind != "rota" or plan.problem.history.shape[1] != len(rota.days):
        return False
    problem = plan.problem
    turns = {
        (problem.workers[one], rota.days[day]): problem.tasks[problem.history[one, day]]
        for one, day in np.argwhere(problem.history >= 0)
    }
    return (
        set(problem.workers) == set(rota.people)
        and {task: set(row) for task, row in zip(problem.tasks, problem.headcount.tolist(), strict=True)}
        == {duty: {count} for duty, count in rota.places.items()}
        and goes_on(plan.periods, rota)
        and plan.history.labels == [day.isoformat() for day in rota.days]
        and turns == rota.turns
        and {(problem.workers[one], rota.days[day]) for one, day in np.argwhere(problem.past_absent)}
        == rota.away
    )


def answers_needed(rota, settings, most):
    proposal = propose(rota.book, settings, offers_gaps=False)
    if not proposal.questions:
        return 0 if is_right(proposal.plan, rota) else None
    for choice in proposal.questions[0].choices if most else ():
        if (more := answers_needed(rota, with_answers(settings, choice.settings), most - 1)) is not None:
            return more + 1
    return None


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 2000), marks=pytest.mark.slow)])
def test_a_dressed_rota_comes_back_whole(seeds):
    needed = {seed: answers_needed(dressed(random.Random(seed)), {}, 2) for seed in seeds}
    assert [seed for seed, count in needed.items() if count is None] == []
    assert list(needed.values()).count(0) > 0.9 * len(seeds)
