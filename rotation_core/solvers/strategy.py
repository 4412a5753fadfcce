"""The method "best": a plan takes the first route that suits it, and one runner takes its steps in order.

A step is passed over once its goal is reached. Effort is counted in moves and rounds, not in seconds, so a
run that no time limit cuts short always ends the same way.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import own_threads
from rotation_core.solvers.methods import (
    among_equals,
    counts,
    evening,
    general,
    greedy,
    highs,
    local_search,
    lp_rounding,
    meetings,
    propagation,
    replanning,
    rolling,
    second_core,
    whole_rows,
)
from rotation_core.solvers.methods.method import Method
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import Record
from rotation_core.solvers.trace import say, traced


class Route(NamedTuple):
    name: str
    suits: Callable[[State], object]
    steps: list[Method]


_BOUNDS = [
    counts.without_limits,
    rolling.by_a_tour,
    counts.by_totals,
    counts.like_days,
    counts.by_counts,
    greedy.the_paper_first,
    counts.find_a_bottleneck,
    counts.follow_the_counts,
    greedy.the_paper,
]
_FIRST_LP = [lp_rounding.lp_bound, lp_rounding.first_rounding]
_ROUNDS = [
    general.by_stints,
    general.find_a_schedule,
    propagation.while_it_pays,
    local_search.search_to_the_end,
    lp_rounding.relax_and_round,
    general.up_to_cost,
]
_FAIRNESS = [
    evening.take_the_rest,
    evening.even_counts,
    evening.shift_by_shift,
    evening.lp_bound,
    evening.by_local_search,
    general.for_fairness,
    evening.by_more_local_search,
    evening.by_highs,
]
_ENDING = [
    *_FAIRNESS,
    local_search.last_repair,
    among_equals.pick_among_equals,
    among_equals.cheap_days_first,
]

ROUTES = [
    Route(
        "best effort",
        lambda state: state.instance.soft,
        [
            counts.without_limits,
            meetings.seat_many,
            meetings.find_teams,
            local_search.fewer_breaches,
            highs.whole_program,
            *_FIRST_LP,
            *_ROUNDS,
            *_ENDING,
        ],
    ),
    Route(
        "a look ahead",
        lambda state: state.instance.n_asked,
        [
            counts.without_limits,
            highs.any_schedule,
            highs.whole_program,
            general.find_a_schedule,
            general.up_to_cost,
            evening.take_the_rest,
            evening.by_local_search,
            general.for_fairness,
        ],
    ),
    Route(
        "a re-plan",
        lambda state: state.instance.replan,
        [
            *_BOUNDS,
            replanning.by_stretches,
            replanning.repair_by_shifts,
            highs.whole_program,
            greedy.one_day_at_a_time,
            local_search.repair,
            highs.any_schedule,
            *_FIRST_LP,
            *_ROUNDS,
            *_ENDING,
        ],
    ),
    Route(
        "a plant",
        lambda state: state.is_large and not state.is_a_roster,
        [
            *_BOUNDS,
            meetings.seat_many,
            propagation.first_run,
            propagation.another_run,
            propagation.another_run,
            highs.any_schedule,
            greedy.one_day_at_a_time,
            local_search.repair,
            *_FIRST_LP,
            *_ROUNDS,
            *_ENDING,
        ],
    ),
    Route(
        "a roster",
        lambda state: state.is_a_roster,
        [
            *_BOUNDS,
            meetings.seat_many,
            meetings.find_teams,
            meetings.place_teams,
            highs.one_shift,
            highs.a_glance,
            highs.a_jump,
            highs.whole_program,
            second_core.start_at_once,
            general.by_stints,
            whole_rows.any_whole_rows,
            general.find_a_schedule,
            whole_rows.by_whole_rows,
            general.up_to_cost,
            second_core.join_highs,
            *_ENDING,
        ],
    ),
    Route(
        "a line",
        lambda _: True,
        [
            *_BOUNDS,
            meetings.seat_many,
            meetings.find_teams,
            meetings.place_teams,
            highs.one_shift,
            highs.any_schedule,
            highs.whole_program,
            propagation.first_run,
            greedy.one_day_at_a_time,
            propagation.another_run,
            propagation.another_run,
            local_search.repair,
            *_FIRST_LP,
            second_core.start_highs,
            *_ROUNDS,
            second_core.join_highs,
            *_ENDING,
        ],
    ),
]


def improve(record: Record, start: Ints, clock: Clock) -> None:
    """Bring `record` as near to proven as the clock allows. Raises NoSchedule only with a proof.

    `start` is the best schedule without limits. Ctrl-C ends the work as the time limit would, once there is a
    schedule to hand over.
    """
    clock.status, state = record.status, State(record, start, clock)
    route = next(route for route in ROUTES if route.suits(state))
    say(record, f"The route for {route.name}: {record.instance.n_cells:,} cells.")
    try:
        with own_threads():
            for step in route.steps:
                _take(step, state)
    except KeyboardInterrupt:
        state.end_rival()
        if not record.valid or record.any_will_do:
            raise
        clock.stop()
    finally:
        state.end_rival()
        record.was_gaining = clock.has_cut_short(record.gained_at) and not record.proven


def _take(step: Method, state: State) -> None:
    clock = step.clock_from(state.clock)
    is_in_time = clock.left > 0 or step.is_always_due
    if is_in_time and not step.until(state.record) and step.when(state):
        with traced(state.record, step.name, step.reason), suppress(TimeLimitError):
            step.work(state, clock)
