"""Floors with slots, loads and heavy tasks kept apart."""

from contextlib import suppress
from functools import partial

import numpy as np
import peers
from floors import FAIR_LINES, LINES, PLANTS, again, as_rows, floor, too_tight
from measuring import process, timed
from textbook import Textbook

from rotation_core import InfeasibleError, RotationError, check, replan, solve
from rotation_core.explaining.training import advise
from rotation_core.explaining.trials import Trials
from rotation_core.model.problem import changed
from rotation_core.solvers.clock import Clock

FLOORS = (*LINES, *FAIR_LINES, *PLANTS)


def outcome(problem, rules, limit):
    try:
        seconds, schedule = timed(partial(solve, problem, rules, time_limit=limit), 1)
    except RotationError as error:
        return type(error).__name__
    ending = f"{schedule.total_cost:,.0f}, gap {schedule.gap:.2%}"
    if schedule.distance is not None:
        ending = f"{schedule.unproven} {schedule.distance:.2%} above the bound"
    unmet = f", {len(schedule.unmet)} unmet" if schedule.unmet else ""
    return f"{'proven' if schedule.optimal else ending}{unmet} in {seconds:.1f} s"


def first_valid(problem, rules):
    seconds, works = timed(lambda: Trials(problem, None, Clock(90)).works(rules), 1)
    return f"{'valid' if works else 'no schedule'} in {seconds:.1f} s"


def real_floors():
    for name in FLOORS:
        yield f"{name}: " + "; ".join(f"{limit} s: {outcome(*floor(name), limit)}" for limit in (2, 10))


def as_rule_rows():
    for name in FLOORS:
        given = as_rows(*floor(name))
        yield f"{name}: " + "; ".join(f"{limit} s: {outcome(*given, limit)}" for limit in (2, 10))


def fresh_floors():
    for name in FLOORS:
        yield f"{name}: " + "; ".join(outcome(*floor(name, seed), 10) for seed in (1, 3, 4))


def merit(problem, assignment, is_fair):
    """The cost, or for a floor without costs the sum of turns² / presence, which is least when even."""
    if is_fair:
        return ((assignment >= 0).sum(axis=1) ** 2 / (~problem.absent).sum(axis=1)).sum()
    return np.where(assignment >= 0, np.take_along_axis(problem.costs, assignment, axis=1), 0).sum()


def floor_peers():
    for name in FLOORS:
        (problem, rules), is_fair, found = floor(name), "fair" in name, {}
        ours = merit(problem, solve(problem, rules, time_limit=2).assignment, is_fair)
        for peer in (peers.highs, peers.cp_sat):
            textbook = Textbook(problem, rules)
            found[f"{peer.__name__} by day"] = peers.day_at_a_time(peer, textbook, peers.SECONDS, is_fair)
            if is_fair:
                textbook.aim_at_even_turns()
            found[peer.__name__] = peer(textbook.model(), peers.SECONDS).values
        text = f"{name}: ours at 2 s {ours:,.1f}"
        for label, values in found.items():
            if values is None:
                text += f"; {label} none"
            else:
                theirs = textbook.assignment(values)
                assert not check(problem, rules, theirs)
                text += f"; {label} {merit(problem, theirs, is_fair) / ours - 1:+.3%}"
        yield text


def plant():
    for name in PLANTS:
        problem, rules = floor(name)
        for times in (1, 10):
            code = f"p, r = floor({name!r}); solve(again(p, {times}), r, time_limit={3 * times})"
            megabytes = process(f"from real_floors import *; {code}")[1]
            yield f"{name} × {times}: {first_valid(again(problem, times), rules)}, {megabytes:.0f} MB"
        seconds = timed(partial(_refused, problem, too_tight(rules)), 1)[0]
        yield f"{name}: too low a load is explained in {seconds:.1f} s"


def _refused(problem, rules):
    with suppress(InfeasibleError):
        raise AssertionError(solve(problem, rules))


def plant_replan():
    for name in PLANTS:
        (problem, rules), rng, endings = floor(name), np.random.default_rng(0), []
        before = solve(problem, rules).assignment
        for _ in range(8):
            absent, first = problem.absent.copy(), 4 * int(rng.integers(20))
            absent[rng.choice(np.flatnonzero(before[:, first] >= 0)), first : first + 4] = True
            again_from = partial(replan, again(problem, absent=absent), rules, before, first_day=first)
            is_quick = again_from(time_limit=2).unproven != "changes"
            seconds, schedule = timed(again_from, 1)
            endings.append((seconds, is_quick, schedule.optimal))
        seconds, quick, proven = np.array(endings).T
        yield (
            f"{name}: fewest changes proven at 2 s on {quick.sum():.0f} of 8; with their cost on "
            f"{proven.sum():.0f}, in a median of {np.median(seconds):.1f} s and at most {seconds.max():.1f} s"
        )


def training():
    """The plant is so well trained that nothing helps, so it also runs with most of its skills taken away."""
    for name in PLANTS:
        problem, rules = floor(name)
        solving = timed(partial(solve, problem, rules), 1)[0]
        is_kept = np.random.default_rng(0).random(problem.costs.shape) < 0.22
        thin = changed(problem, costs=np.where(is_kept, problem.costs, np.nan))
        for label, crew in (("as it is", problem), ("thinned", thin)):
            seconds, advice = timed(partial(advise, crew, Clock(60)))
            found = f"{len(advice.trainings)} suggestions in {seconds:.2f} s"
            yield f"{name}, {label}: {found}, {seconds / solving:.2f} of the solve's {solving:.1f} s"


BENCHMARKS = (
    real_floors,
    as_rule_rows,
    fresh_floors,
    floor_peers,
    plant,
    plant_replan,
    training,
)
