"""First schedules that are built one day after another."""

import math
from dataclasses import replace

from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.local_search import mend
from rotation_core.solvers.methods.method import cheapest, method, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.first_schedule import forward


@method("the paper's heuristic", "the answer is never dearer than its", until=cheapest, graces=1)
def the_paper(state: State, clock: Clock) -> None:
    if (schedule := state.the_papers(clock)) is not None:
        state.record.offer(schedule)


the_paper_first = replace(the_paper, reason="any schedule spares the search for a bottleneck", until=valid)


def _ways_forward(state: State) -> list[bool]:
    """The values of `in_step` to try. With limits on repetition alone, the paper's heuristic has served."""
    if state.only_limits_repeats or math.prod(state.instance.shape) > 2 * tuning.LARGEST_PROGRAM:
        return []
    return [True, False] if state.instance.least_run > 1 else [False]


@method("day by day", "it knows every rule", until=valid, when=_ways_forward)
def one_day_at_a_time(state: State, clock: Clock) -> None:
    for is_in_step in _ways_forward(state):
        if not state.record.cheapest:
            state.record.offer(start := forward(state.instance, clock.within(0.5 * clock.left), is_in_step))
            mend(state, start, 20, clock)
