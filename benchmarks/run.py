"""Prints the figures in docs/benchmarks.md: python benchmarks/run.py [NAME ...]

Needs the `benchmark` extra, and ROTATION_CASES for the published rosters. All of it takes an hour.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import peers
import reading
import real_floors
import rolling
import strategy
import years
from floors import FURTHER, further_floor
from measuring import in_turns, process, timed
from tables import KINDS, costs
from textbook import Textbook

from rotation_core import DeadEndError, Problem, Rules, TimeLimitError, frontier, solve
from rotation_core.workbook.pages.inputs import grid_page, settings_pages
from rotation_core.workbook.painting.xlsx import save_pages

HYBRID = Rules(max_consecutive=2, max_total=5)


def ours(problem, rules, repeats=3):
    seconds, schedule = timed(partial(solve, problem, rules), repeats)
    proof = "proven" if schedule.optimal else f"gap {schedule.gap:.3%}"
    return seconds, schedule, f"{seconds:.3f} s, {proof}"


def paper(schedule):
    with suppress(DeadEndError):
        theirs = solve(schedule.problem, schedule.rules, method="paper", time_limit=None).total_cost
        assert schedule.total_cost <= theirs
        return f"paper +{theirs / schedule.total_cost - 1:.1%}"
    return "paper meets a dead end"


def against_peers(size, days, rules):
    for kind in KINDS:
        problem = Problem(costs(kind, size), days)
        seconds, schedule, text = ours(problem, rules)
        model = Textbook(problem, rules).model()
        results = {peer.__name__: peer(model, peers.SECONDS) for peer in (peers.highs, peers.cp_sat)}
        for name, one in results.items():
            assert one.cost > schedule.bound - 0.5 and (
                not one.proven or one.cost < schedule.total_cost + 0.5
            )
            ending = "proven" if one.proven else f"stopped at +{one.cost / schedule.total_cost - 1:.1%}"
            text += f"; {name} {one.seconds:.2f} s, {ending}"
        fastest = min(one.seconds for one in results.values())
        yield f"{kind}: {text}; {fastest / seconds:.0f} times faster; {paper(schedule)}"


def horizon():
    for kind in KINDS:
        problems, rules = [Problem(costs(kind, 200), days) for days in (65, 365)], Rules(days_of_rotation=5)
        short, long = in_turns(*(partial(solve, problem, rules) for problem in problems), rounds=7)
        schedules = [solve(problem, rules) for problem in problems]
        proof = "proven" if all(one.optimal for one in schedules) else "not proven"
        yield f"{kind}: {short:.3f} s, {long:.3f} s, {proof}; ratio {long / short:.2f}; {paper(schedules[1])}"


def horizon_by_seed():
    rules = Rules(days_of_rotation=5)
    runs = [
        [ours(Problem(costs("uniform", 200, seed), days), rules, 1) for days in (65, 365)]
        for seed in range(20)
    ]
    seconds = np.array([[one[0] for one in pair] for pair in runs])
    ratios, proven = seconds[:, 1] / seconds[:, 0], sum(one[1].optimal for pair in runs for one in pair)
    yield f"{proven} of 40 proven; median {np.median(seconds):.2f} s, longest {seconds.max():.1f} s"
    yield f"ratio: median {np.median(ratios):.2f}, most {ratios.max():.1f}, {(ratios > 2).sum()} above 2"


def large_hybrid():
    for kind in KINDS:
        _, schedule, text = ours(Problem(costs(kind, 200), 60), HYBRID)
        yield f"{kind}: {text}; {paper(schedule)}"


def flow():
    for kind in KINDS:
        seconds, schedule, text = ours(Problem(costs(kind, 1000), 250), Rules(max_total=25))
        peer = sorted(peers.min_cost_flow(costs(kind, 1000), 250, 25) for _ in range(3))[1]
        assert peer.cost == schedule.total_cost
        megabytes = process(
            "from rotation_core import *; from tables import costs\n"
            f"solve(Problem(costs({kind!r}, 1000), 250), Rules(max_total=25))"
        )[1]
        text += f", {megabytes:.0f} MB"
        yield f"{kind}: {text}; flow {peer.seconds:.2f} s; ratio {seconds / peer.seconds:.2f}"


def sweep():
    for kind in KINDS:
        problem = Problem(costs(kind, 60), 60)
        every, one = in_turns(partial(frontier, problem), partial(solve, problem, Rules(max_total=5)))
        yield f"{kind}: the frontier {every:.3f} s; one solve {one:.3f} s; ratio {every / one:.1f}"


def floors():
    rng = np.random.default_rng(0)
    for n_workers, n_tasks, n_days, most in ((28, 24, 20, 5), (60, 54, 30, 6)):
        can = rng.random((n_workers, n_tasks)) < 0.6
        table = np.where(can, costs("wage × hours", n_workers)[:, :n_tasks], np.nan)
        problem = Problem(table, n_days, absent=rng.random((n_workers, n_days)) < 0.04)
        for name, rules in (
            ("B_m, T_m", Rules(max_consecutive=2, max_total=most)),
            ("D", Rules(days_of_rotation=3)),
        ):
            _, schedule, text = ours(problem, rules, repeats=1)
            yield f"{n_workers} × {n_tasks} × {n_days}, {name}: {text}; {paper(schedule)}"


def further_rules():
    for name in FURTHER:
        yield f"{name}: {ours(*further_floor(name), repeats=1)[2]}"


def time_limit():
    rng = np.random.default_rng(0)
    for size, days in ((30, 22), (200, 60), (1000, 30)):
        problem = Problem(costs("wage × hours", size), days, absent=rng.random((size, days)) < 0.05)
        for limit in (1, 10):
            started, ending = time.perf_counter(), "no schedule"
            with suppress(TimeLimitError):
                ending = f"gap {solve(problem, Rules(days_of_rotation=3), time_limit=limit).gap:.2%}"
            yield f"{size} × {size} × {days}, {limit} s: {time.perf_counter() - started:.2f} s, {ending}"


def workbook(folder, size, days, **settings):
    names = [[f"{kind}{at}" for at in range(size)] for kind in "WT"]
    grid = grid_page("Costs", *names, costs("uniform", size).tolist())
    save_pages([grid, *settings_pages({"days": days, **settings})], path := Path(folder, "in.xlsx"))
    return str(path), str(path.with_stem("out"))


def click():
    with tempfile.TemporaryDirectory() as folder:
        source, output = workbook(folder, 12, 10, max_consecutive=2, max_total=3)
        commands = (
            ["-m", "rotation_core", "solve", source, "-o", output],
            ["-c", "import scipy.optimize, openpyxl"],
        )
        # The imports beside ours are compiled already.
        compiling = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.run, check=True, capture_output=True, env=compiling)
        whole, bare = in_turns(*(partial(run, [sys.executable, *command]) for command in commands))
    yield f"rotation solve {whole:.2f} s; the bare imports {bare:.2f} s; ratio {whole / bare:.2f}"


def interrupt():
    with tempfile.TemporaryDirectory() as folder:
        source, _ = workbook(folder, 100, 30, days_of_rotation=4, max_total=3, max_rotations=28)
        waits = []
        for delay in (1.5, 2, 3, 5, 8):
            with subprocess.Popen(
                [sys.executable, "-m", "rotation_core", "solve", source], stderr=subprocess.DEVNULL
            ) as running:
                time.sleep(delay)
                running.send_signal(signal.SIGINT)
                seconds, status = timed(running.wait, 1)
            assert status in (0, 130)
            waits.append(seconds)
    yield f"the longest of {len(waits)} waits: {max(waits):.2f} s"


def growth():
    for size, days in ((30, 22), (300, 22), (30, 220), (300, 220)):
        with tempfile.TemporaryDirectory() as folder:
            paths = workbook(folder, size, days, days_of_rotation=3)
            seconds, megabytes = process(f"from rotation_core.workbook import *; solve_workbook{paths!r}")
        cells = 2 * size * (size + days)
        yield f"{size} × {size} × {days}: {cells:,} cells in and out, {seconds:.1f} s, {megabytes:.0f} MB"


BENCHMARKS = {
    "small": partial(against_peers, 12, 10, Rules(max_consecutive=2, max_total=3)),
    "spacing": partial(against_peers, 30, 22, Rules(days_of_rotation=3)),
    "hybrid": partial(against_peers, 30, 22, HYBRID),
    **{
        one.__name__: one
        for one in (horizon, horizon_by_seed, large_hybrid, flow, sweep, floors, further_rules)
    },
    **{
        one.__name__: one
        for one in (
            *real_floors.BENCHMARKS,
            *strategy.BENCHMARKS,
            *rolling.BENCHMARKS,
            *reading.BENCHMARKS,
            *years.BENCHMARKS,
            time_limit,
            click,
            interrupt,
            growth,
        )
    },
}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        for line in BENCHMARKS[name]():
            print(f"{name} | {line}", flush=True)
