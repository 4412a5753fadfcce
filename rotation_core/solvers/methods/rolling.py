"""The step for a rolling pattern."""

from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import method, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.tours import rolling_pattern


def _is_a_pure_pattern(state: State) -> bool:
    instance = state.instance
    is_bare = not (instance.has_past or instance.replan or instance.problem.pinned) and instance.present.all()
    return instance.rules.cycle == "roll" and bool(is_bare)


@method("a tour of the states", "the pattern rolls", until=valid, when=_is_a_pure_pattern, share=0.7)
def by_a_tour(state: State, clock: Clock) -> None:
    if (pattern := rolling_pattern(state.instance, clock)) is not None:
        state.record.offer(pattern)
