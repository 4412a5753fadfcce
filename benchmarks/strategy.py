"""Departments, published rosters and tiny plans; and which steps of the strategy are needed."""

import logging
import resource
import sys
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from functools import partial
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import peers
import rotations
from departments import departments
from floors import FAIR_LINES, FURTHER, LINES, PLANTS, floor, further_floor
from measuring import timed
from rosters import curtois, curtois_for_cp_sat, nsplib, nsplib_names

from rotation_core import Meet, Problem, RotationError, Rules, frontier, solve
from rotation_core.model.problem import daily_costs
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers import trace
from rotation_core.solvers.instance import AIMS, Instance, Score
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.strategy import ROUTES


@contextmanager
def steps_taken():
    steps, handler = [], logging.Handler()
    handler.emit = lambda record: steps.append(record) if hasattr(record, "step") else None
    trace.log.addHandler(handler)
    trace.log.setLevel(logging.DEBUG)
    try:
        yield steps
    finally:
        trace.log.removeHandler(handler)
        trace.log.setLevel(logging.NOTSET)


def everyday(seed=0):
    for name, problem, rules in departments(seed):
        with steps_taken() as steps:
            started = time.time()
            try:
                schedule = solve(problem, rules)
            except RotationError as error:
                yield f"{name}: {type(error).__name__} after {time.time() - started:.1f} s"
                continue
        valid = next(one.created for one in steps if "a valid schedule" in one.getMessage()) - started
        ending = "proven" if schedule.optimal else f"{schedule.unproven} within {schedule.distance or 0:.2%}"
        yield f"{name}: valid in {valid:.1f} s, done in {time.time() - started:.1f} s, {ending}"


def rosters():
    """The peers get our own program, whole."""
    for name in nsplib_names():
        problem, rules, optimum = nsplib(name)
        seconds, schedule = timed(partial(solve, problem, rules), 1)
        text = f"{name}, optimum {optimum}: ours {_ending(schedule.total_cost, schedule.optimal, seconds)}"
        instance = Instance(problem, fitted(problem, rules))
        for peer in (peers.highs, peers.cp_sat):
            found = peer(peers.model_of(Program(instance)), 10)
            cost = np.inf if found.values is None else instance.units.cost_of(round(found.cost))
            text += f"; {peer.__name__} {_ending(cost, found.proven, found.seconds)}"
        yield text


def _ours(problem, rules, seconds):
    """The schedule or None, when it was first valid, and when it ended."""
    with steps_taken() as steps:
        started, schedule = time.time(), None
        with suppress(RotationError):
            schedule = solve(problem, rules, time_limit=seconds)
    valid = [one.created - started for one in steps if "a valid schedule" in one.getMessage()]
    return schedule, valid[0] if schedule and valid else np.inf, time.time() - started


def _nurses(numbers, seconds, has_a_peer):
    for number in numbers:
        problem, rules, best = curtois(number)
        schedule, valid, taken = _ours(problem, rules, seconds)
        weight = sum(one.weight for one in schedule.unmet) if schedule else np.inf
        is_proven = bool(schedule) and schedule.unproven != "unmet"
        text = (
            f"{number}, best known {best}: valid in {valid:.1f} s, ours {_ending(weight, is_proven, taken)}"
        )
        if has_a_peer:
            peer = peers.cp_sat_on(curtois_for_cp_sat(problem, rules), seconds)
            text += f"; CP-SAT {_ending(peer.cost, peer.proven, peer.seconds)}"
        yield text


def nurses():
    """Curtois and Qu's rosters, beside a plain model in CP-SAT."""
    yield from _nurses(range(1, 20), 10, has_a_peer=True)


def nurses_for_a_minute():
    yield from _nurses(range(8, 20), 60, has_a_peer=False)


def largest_rosters():
    yield from _nurses(range(20, 25), 10, has_a_peer=False)
    yield f"at most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB"


def students():
    """CP-SAT gets our own program, for the same places filled."""
    for name in rotations.STUDENTS:
        problem, rules, optimum = rotations.students(name)
        schedule, _, taken = _ours(problem, rules, 10)
        instance = Instance(problem, fitted(problem, rules))
        peer = peers.cp_sat(peers.model_of(program := Program(instance)), 10)
        theirs = (
            np.nan if peer.values is None else daily_costs(problem, program.assignment(peer.values)).sum()
        )
        yield (
            f"{name}, optimum {optimum}: ours {_ending(schedule.total_cost, schedule.optimal, taken)}; "
            f"CP-SAT {_ending(theirs, peer.proven, peer.seconds)}"
        )


def lowest_load():
    """Published job rotations, with 3 s for each solver."""
    cases = {name: rotations.noise(name) for name in rotations.NOISE}
    for size, seed in product(((10, 8), (20, 16), (40, 16)), range(2)):
        cases[f"{size[0]} × {size[1]}, seed {seed}"] = rotations.otto_and_scholl(*size, seed)
    for name, (problem, rules) in cases.items():
        schedule, _, taken = _ours(problem, rules, 3)
        peak = np.append(rules.load, 0)[schedule.assignment].sum(axis=1).max()
        mean = np.dot(rules.load, problem.headcount.sum(axis=1)) / len(problem.workers)
        peer = peers.cp_sat_on(rotations.lowest_for_cp_sat(problem, rules), 3)
        yield f"{name}, mean {mean:.3f}: ours {peak:.3f} in {taken:.1f} s; CP-SAT {peer.cost:.3f}"


def designs():
    """Everyone meets everyone exactly once, with ten different draws."""
    for n_people, size, n_days in ((15, 2, 15), (16, 2, 15), (9, 3, 4), (16, 4, 5), (15, 3, 7)):
        problem, found = Problem(np.ones((n_people, n_people // size)), n_days, headcount=size), []
        for draw in range(10):
            with steps_taken() as steps, suppress(RotationError):
                started = time.time()
                solve(problem, Rules(rows=[Meet(at_least=1)], draw=draw, fair=False))
                found.append(
                    next(one.created for one in steps if "a valid schedule" in one.getMessage()) - started
                )
        yield f"{n_people} in {size}s: {len(found)} of 10, in at most {max(found, default=0):.1f} s"


def whole_program():
    """What HiGHS alone makes of the floors with costs, at the default limit."""
    for name in (*LINES, PLANTS[0]):
        problem, rules = floor(name)
        instance = Instance(problem, fitted(problem, rules))
        found = peers.highs(peers.model_of(Program(instance)), 10)
        cost = np.inf if found.values is None else instance.units.cost_of(round(found.cost))
        yield f"{name}: {_ending(cost, found.proven, found.seconds)}"


def _ending(cost, is_proven, seconds):
    return f"{cost:.0f}{', proven' * is_proven} in {seconds:.1f} s"


def tiny():
    """The tests' random plans with any rules, up to 6 × 4 × 8."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from random_cases import built, rules_case

    cases = (built(*rules_case(np.random.default_rng(seed), largest=6)) for seed in range(400))
    small = [one for one in cases if (np.array(one[0].shape) <= (6, 4, 8)).all()]
    for label, work, is_proven in (
        ("solve", solve, lambda schedule: schedule.optimal),
        ("trade-off", frontier, lambda points: all(one.optimal for one in points)),
    ):
        endings = []
        for case in small:
            with suppress(RotationError):
                seconds, result = timed(partial(work, *case), 1)
                endings.append((seconds, is_proven(result)))
        seconds, proven = np.array(endings).T
        yield f"{label}: {proven.sum():.0f} of {len(proven)} proven, in at most {seconds.max():.2f} s"


def needs():
    """Each step that gains on a plan is left out in turn. A loss is in the first aim that gets worse."""
    plans = [floor(name) for name in (*LINES, *FAIR_LINES)] + [floor(PLANTS[0])]
    plans += [one[1:] for one in list(departments(0))[::3]] + [further_floor(name) for name in FURTHER]
    plans += [curtois(number)[:2] for number in (4, 8)] + [rotations.students(rotations.STUDENTS[0])[:2]]
    gains, losses = Counter(), defaultdict(list)
    for plan in plans:
        with steps_taken() as steps:
            usual = _score(*plan, None)
        for name in {one.step for one in steps if one.gained} & _STEP_NAMES - {"no limits"}:
            gains[name] += 1
            without = _score(*plan, name)
            if without > usual:
                first = next(
                    at for at, pair in enumerate(zip(usual, without, strict=True)) if pair[0] != pair[1]
                )
                losses[name].append(f"{AIMS[first]} +{without[first] / max(usual[first], 1) - 1:.1%}")
    for name in sorted(_STEP_NAMES):
        lost = ", ".join(losses[name]) or "no loss"
        yield f"{name}: gained on {gains[name]} of {len(plans)}; without it, {lost}"


def _score(problem, rules, left_out):
    routes = [route._replace(steps=[one for one in route.steps if one.name != left_out]) for route in ROUTES]
    with patch("rotation_core.solvers.strategy.ROUTES", routes), suppress(RotationError):
        return Instance(problem, fitted(problem, rules)).score(solve(problem, rules, time_limit=5).assignment)
    return Score(breaches=1)


_STEP_NAMES = {step.name for route in ROUTES for step in route.steps}
BENCHMARKS = (
    everyday,
    rosters,
    nurses,
    nurses_for_a_minute,
    largest_rosters,
    students,
    lowest_load,
    designs,
    whole_program,
    tiny,
    needs,
)
