"""Whatever habits a table is dressed in, the reader gets it back, or asks a question that leads to it."""

import random

import numpy as np
import pytest

from grid_dressing import START, dressed
from rotation_core.model.problem import ever_allowed
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.reading.sheets.settings import with_answers


def is_right(plan, table):
    if plan is None or plan.has_costs:
        return False
    workers, tasks = plan.problem.workers, plan.problem.tasks
    return (
        (set(workers), set(tasks)) == (set(table.people), set(table.tasks))
        and {(workers[one], tasks[task]) for one, task in np.argwhere(ever_allowed(plan.problem))}
        == table.pairs
        and {(workers[one], day) for one, day in np.argwhere(plan.problem.absent)} == table.away
    )


def answers_needed(table, settings, most):
    """The fewest answers that give the table back, or None if `most` are not enough."""
    proposal = propose(table.book, settings)
    if not proposal.questions:
        return 0 if is_right(proposal.plan, table) else None
    for choice in proposal.questions[0].choices if most else ():
        if (more := answers_needed(table, with_answers(settings, choice.settings), most - 1)) is not None:
            return more + 1
    return None


@pytest.mark.slow
def test_a_dressed_table_comes_back_within_three_answers():
    settings = {"days": 5, "start_date": START, "allow_gaps": "yes"}
    tables = [dressed(random.Random(seed)) for seed in range(400)]
    assert [seed for seed, table in enumerate(tables) if answers_needed(table, settings, 3) is None] == []
    at_once = sum(is_right(propose(table.book, settings).plan, table) for table in tables)
    assert at_once > 0.9 * len(tables)
