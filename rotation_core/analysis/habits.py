"""The rules that a rota has kept, too often for that to be chance.

Each candidate from a short table of shapes is counted in the rota, and in copies of it whose periods are
shuffled. Kumar, Teso, De Causmaecker and De Raedt (2019) learn counts from past rosters in a like way.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from rotation_core.model.arrays import Bools, Ints
from rotation_core.rules.after import After
from rotation_core.rules.order import Order
from rotation_core.rules.rule import Rule, as_tuple
from rotation_core.rules.running import Running
from rotation_core.rules.together import Together
from rotation_core.rules.total import Total

_SHUFFLES = 20
# A habit may have been broken now and then: at most this share of the times that chance would have.
_LAPSES = 0.1
# The odds that chance alone explains one habit, and all those of one shape together.
_DOUBT_OF_ONE, _DOUBT_OF_A_SHAPE = 0.02, 0.0005
_DOUBT_OF_A_WEEKDAY = 0.001
_FEWEST_OCCASIONS = 3
_LONGEST = 60


@dataclass(frozen=True)
class Finding:
    """`weekdays` are the only ones on which the rule counts, if it has any."""

    rule: Rule
    occasions: int
    lapses: int
    doubt: float
    weekdays: tuple[int, ...] = ()


# Stands for a candidate that was tried, and came to nothing.
_NOTHING = Finding(Total(at_most=0), 0, 0, 1.0)


class Rota:
    """`held` is workers × tasks × periods, `present` workers × periods, and `weekdays` is by period."""

    def __init__(self, held: Bools, present: Bools, on_top: Bools, weekdays: Sequence[int] = ()) -> None:
        self.held, self._works, self.on_top = held, np.asarray(held.any(axis=1)), on_top
        self.present = present | self._works
        self.weekdays, self.n_tasks = np.array(weekdays, np.int64), held.shape[1]
        rng = np.random.default_rng(0)
        self.orders = [np.arange(held.shape[2]), *(rng.permutation(held.shape[2]) for _ in range(_SHUFFLES))]

    def on(self, task: int | None) -> Bools:
        """None is any work."""
        return self._works if task is None else self.held[:, task]

    @property
    def subjects(self) -> list[int | None]:
        return [None, *(range(self.n_tasks) if self.n_tasks > 1 else ())]


def habits_in(rota: Rota) -> list[Finding]:
    """The surest first."""
    # People who always serve together are one piece of evidence, not several.
    distinct = np.unique(rota.held.reshape(len(rota.held), -1), axis=0, return_index=True)[1]
    crews = Rota(rota.held[distinct], rota.present[distinct], rota.on_top)
    shapes = [shape(crews) for shape in (_shortest_runs, _longest_runs, _waits, _sequels, _cycles)]
    found = [
        one for tried in (_pairs(rota), _weekdays_off(rota), *shapes) for one in _beyond_chance(list(tried))
    ]
    return sorted(_merged(found, rota), key=lambda one: one.doubt)


def _beyond_chance(tried: list[Finding]) -> list[Finding]:
    """Several of one shape bear one another out."""
    likely = sorted((one for one in tried if one.doubt < _DOUBT_OF_ONE), key=lambda one: one.doubt)
    for count in range(len(likely), 0, -1):
        if special.bdtrc(count - 1, len(tried), likely[count - 1].doubt) < _DOUBT_OF_A_SHAPE:
            return likely[:count]
    return []


def _judged(rule: Rule, occasions: int, lapses: int, by_chance: float) -> Finding:
    """`by_chance` is the share of its occasions on which a shuffled rota lapses."""
    is_kept = occasions >= _FEWEST_OCCASIONS and lapses <= _LAPSES * by_chance * occasions
    return Finding(
        rule, occasions, lapses, float(special.bdtr(lapses, occasions, by_chance)) if is_kept else 1.0
    )


def _pairs(rota: Rota) -> Iterator[Finding]:
    """Two people serve on the same days, or on the same tasks too."""
    for pair in combinations(range(len(rota.held)), 2):
        both = rota.present[list(pair)].all(axis=0)
        one, other = rota.on(None)[list(pair)][:, both]
        together, split = int((one & other).sum()), int((one != other).sum())
        if together < _FEWEST_OCCASIONS or split > _LAPSES * together:
            yield _NOTHING
            continue
        mine, theirs = rota.held[list(pair)][..., both]
        apart = int(((mine != theirs).any(axis=0) & one & other).sum())
        each = rota.n_tasks > 1 and apart <= _LAPSES * together
        rows = [(one, other), *(zip(mine, theirs, strict=True) if each else ())]
        weekdays = rota.weekdays[both] if rota.weekdays.size else None
        doubt = min(_chance_of_overlap(first, second, weekdays) for first, second in rows) * len(rows)
        yield Finding(Together(who=pair, each=each), together + split, split + apart * each, min(doubt, 1))


def _chance_of_overlap(one: Bools, other: Bools, weekdays: Ints | None) -> float:
    """Weekday by weekday where there are several weeks, since two who work on Mondays are no pair."""
    has_weeks = weekdays is not None and len(weekdays) >= _FEWEST_OCCASIONS * len(set(weekdays))
    classes = weekdays if weekdays is not None and has_weeks else np.zeros(len(one), np.int64)
    odds = np.ones(1)
    for those in (classes == name for name in np.unique(classes)):
        size, first, second = int(those.sum()), int(one[those].sum()), int(other[those].sum())
        overlaps = np.arange(min(first, second) + 1)
        ways = special.comb(first, overlaps) * special.comb(size - first, second - overlaps)
        odds = np.convolve(odds, ways / ways.sum())
    return float(odds[int((one & other).sum()) :].sum())


def _runs(flags: Bools, present: Bools) -> tuple[Ints, Ints]:
    """The lengths of all runs, and of those that neither an absence nor an end of the rota cuts."""
    line, there = (np.pad(table, [(0, 0), (1, 1)]).ravel() for table in (flags, present))
    starts, stops = (np.flatnonzero(np.diff(line.astype(np.int8)) == step) + 1 for step in (1, -1))
    return stops - starts, (stops - starts)[there[starts - 1] & there[stops]]


def _strictest(
    rota: Rota, measure: Callable[[Ints], Ints], is_least: bool, rule_for: Callable[[int], Rule]
) -> Finding:
    """Of the limits on what `measure` gives for an order of the periods, the surest."""
    own, *shuffled = map(measure, rota.orders)
    if len(own) < _FEWEST_OCCASIONS:
        return _NOTHING
    pooled, ends = np.concatenate(shuffled), np.sort(own)[:: 1 if is_least else -1]
    limits = np.unique(ends[: int(_LAPSES * len(own)) + 1].clip(max=_LONGEST)).tolist()
    breaks = np.less if is_least else np.greater
    tried = [
        _judged(
            rule_for(limit),
            len(own),
            int(breaks(own, limit).sum()),
            breaks(pooled, limit).sum() / (len(pooled) + 1),
        )
        for limit in limits
    ]
    best = min(tried, key=lambda one: one.doubt)
    return replace(best, doubt=min(best.doubt * (1 + len(tried)), 1))


def _run_lengths(rota: Rota, task: int | None, only_whole: bool, order: Ints) -> Ints:
    return _runs(rota.on(task)[:, order], rota.present[:, order])[only_whole]


def _run_of(task: int | None, end: str, length: int) -> Rule:
    return Running(tasks=task, at_least=length) if end == "at_least" else Running(tasks=task, at_most=length)


def _shortest_runs(rota: Rota) -> Iterator[Finding]:
    for task in rota.subjects:
        lengths = partial(_run_lengths, rota, task, True)
        yield _strictest(rota, lengths, True, partial(_run_of, task, "at_least"))


def _longest_runs(rota: Rota) -> Iterator[Finding]:
    for task in rota.subjects:
        lengths = partial(_run_lengths, rota, task, False)
        yield _strictest(rota, lengths, False, partial(_run_of, task, "at_most"))


def _waits(rota: Rota) -> Iterator[Finding]:
    """People take it in turn: nobody's turn, of its usual length, comes again within so many periods."""
    for task in rota.subjects:
        flags = rota.on(task)
        lengths = _runs(flags, rota.present)[0]
        block = int(np.bincount(lengths, minlength=1).argmax())

        def reaches(order: Ints, flags: Bools = flags, block: int = block) -> Ints:
            worker, period = np.nonzero(flags[:, order])
            return np.asarray((period[block:] - period[:-block])[worker[block:] == worker[:-block]])

        found = _strictest(rota, reaches, True, partial(_in_turn, task, block)) if block else _NOTHING
        yield found if int(found.rule.per or 0) > block + 1 else _NOTHING


def _in_turn(task: int | None, block: int, periods: int) -> Rule:
    return Total(tasks=task, at_most=block, per=periods)


def _sequels(rota: Rota) -> Iterator[Finding]:
    """One task never comes right after another."""
    flags = rota.held.astype(np.float32)
    own, *shuffled = (
        np.tensordot(flags[..., order[:-1]], flags[..., order[1:]], ([0, 2], [0, 2])) for order in rota.orders
    )
    by_chance, occasions = np.mean(shuffled, axis=0), rota.held[..., :-1].sum(axis=(0, 2))
    for first, second in np.argwhere((by_chance > 1) & ~np.eye(rota.n_tasks, dtype=bool)).tolist():
        rule = After(tasks=first, then=second, at_most=0)
        yield _judged(
            rule,
            int(occasions[first]),
            int(own[first, second]),
            by_chance[first, second] / (occasions[first] + 1),
        )


def _moves(rota: Rota, order: Ints) -> Counter[tuple[int, int]]:
    main = rota.held[..., order] & ~rota.on_top[:, None]
    lines = (own.argmax(axis=0)[own.any(axis=0)].tolist() for own in main)
    return Counter(move for line in lines for move in pairwise(line) if move[0] != move[1])


def _cycles(rota: Rota) -> Iterator[Finding]:
    """Whoever changes task goes on to the next of a ring."""
    own = _moves(rota, rota.orders[0])
    sequel = {first: second for (first, second), _ in reversed(own.most_common())}
    seen: set[int] = set()
    for start in sorted(sequel):
        ring = [start]
        while sequel.get(ring[-1], start) not in ring:
            ring.append(sequel[ring[-1]])
        if len(ring) < 3 or sequel.get(ring[-1]) != start or start in seen:
            yield _NOTHING
            continue
        seen.update(ring)
        moves = [(move, times) for order in rota.orders[1:] for move, times in _moves(rota, order).items()]
        (occasions, lapses), (shuffled, by_chance) = (_against(ring, some) for some in (own.items(), moves))
        found = _judged(Order(tasks=ring), occasions, lapses, by_chance / (shuffled + 1))
        # The ring was picked, of all that there could be, to fit.
        yield replace(found, doubt=min(found.doubt * float(special.factorial(len(ring) - 1)), 1))


def _against(ring: list[int], moves: Iterable[tuple[tuple[int, int], int]]) -> tuple[int, int]:
    """The moves from a task of the ring, and those of them that do not go on to the next."""
    sequel = dict(pairwise([*ring, ring[0]]))
    made = [(sequel[first] != second, times) for (first, second), times in moves if first in sequel]
    return sum(times for _, times in made), sum(times for is_wrong, times in made if is_wrong)


def _weekdays_off(rota: Rota) -> Iterator[Finding]:
    """Someone never works on certain weekdays."""
    works, weekdays = rota.on(None), rota.weekdays
    for worker in range(len(works)) if len(set(weekdays)) > 1 else ():
        off = tuple(day for day in np.unique(weekdays).tolist() if not works[worker, weekdays == day].any())
        is_off = np.isin(weekdays, off)
        places = works.sum(axis=0) / np.maximum(rota.present.sum(axis=0), 1) * rota.present[worker]
        elsewhere = places[~is_off].sum() / max(places.sum(), 1e-9)
        # The weekdays were picked, of all that there could be, to fit.
        doubt = elsewhere ** works[worker].sum() * special.comb(len(set(weekdays)), len(off))
        occasions = int((is_off & rota.present[worker]).sum())
        # A cycle that drifts through the week makes many weak ones, which must not bear one another out.
        is_usual = occasions >= _FEWEST_OCCASIONS * len(off) > 0 and doubt < _DOUBT_OF_A_WEEKDAY
        yield Finding(
            Total(who=worker, at_most=0), int(works[worker].sum()), 0, doubt if is_usual else 1, off
        )


def _merged(found: list[Finding], rota: Rota) -> Iterator[Finding]:
    """Into as few rows as say the same."""
    by_kind: dict[type, list[Finding]] = defaultdict(list)
    for one in found:
        by_kind[type(one.rule)].append(one)
    yield from by_kind[Order]
    for each in (True, False):
        yield from _groups([one for one in by_kind[Together] if one.rule.each == each], len(rota.held))
    ordered = {task for one in by_kind[Order] for task in as_tuple(one.rule.tasks)}
    sequels = [one for one in by_kind[After] if as_tuple(one.rule.tasks)[0] not in ordered]
    for alike in _grouped(sequels, lambda one: one.rule.tasks):
        then = [task for one in alike for task in vars(one.rule)["then"]]
        yield replace(
            _as_one(alike, After(tasks=alike[0].rule.tasks, then=then, at_most=0)),
            occasions=alike[0].occasions,
        )
    runs = [
        _with_both_limits(alike, rota) for alike in _grouped(by_kind[Running], lambda one: one.rule.tasks)
    ]
    waits = {(one.rule.tasks, one.rule.at_most) for one in by_kind[Total]}
    runs = [one for one in runs if one.rule.at_least or (one.rule.tasks, one.rule.at_most) not in waits]
    for alike in _grouped([*runs, *by_kind[Total]], _all_but_names):
        rule = alike[0].rule
        if rule.who:
            rule = replace(rule, who=[who for one in alike for who in as_tuple(one.rule.who)])
        elif len(alike) > 1:
            tasks = sorted(task for one in alike for task in as_tuple(one.rule.tasks))
            rule = replace(rule, tasks=tasks if len(tasks) < rota.n_tasks else None, each=True)
        yield _as_one(alike, rule)


def _all_but_names(one: Finding) -> object:
    return replace(one.rule, who=None, tasks=None), one.rule.tasks is None, one.weekdays


def _with_both_limits(alike: list[Finding], rota: Rota) -> Finding:
    """Turns that last several days are also no longer than they were."""
    least, most = (max(vars(one.rule)[end] or 0 for one in alike) for end in ("at_least", "at_most"))
    tasks = alike[0].rule.tasks
    if not most:
        lengths = np.sort(_runs(rota.on(as_tuple(tasks)[0] if tasks else None), rota.present)[0])
        most = int(lengths[-1 - int(_LAPSES * len(lengths))])
    rule = Running(tasks=tasks, at_least=least or None, at_most=max(most, least))
    return replace(_as_one(alike, rule), occasions=max(one.occasions for one in alike))


def _groups(pairs: list[Finding], n_workers: int) -> Iterator[Finding]:
    links = np.zeros((n_workers, n_workers), bool)
    for one in pairs:
        links[as_tuple(one.rule.who)] = True
    group = connected_components(links, directed=False)[1]
    for alike in _grouped(pairs, lambda one: group[as_tuple(one.rule.who)[0]]):
        who = sorted({worker for one in alike for worker in as_tuple(one.rule.who)})
        surest = min(alike, key=lambda one: one.doubt)
        yield replace(surest, rule=replace(surest.rule, who=who), lapses=max(one.lapses for one in alike))


def _grouped(found: list[Finding], key: Callable[[Finding], object]) -> list[list[Finding]]:
    groups = defaultdict(list)
    for one in found:
        groups[key(one)].append(one)
    return list(groups.values())


def _as_one(alike: list[Finding], rule: Rule) -> Finding:
    occasions, lapses = sum(one.occasions for one in alike), sum(one.lapses for one in alike)
    return Finding(rule, occasions, lapses, min(one.doubt for one in alike), alike[0].weekdays)
