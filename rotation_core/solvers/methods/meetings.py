"""Plans with the rule `meet`: first who works with whom, and then which team takes which task."""

from functools import partial
from math import comb

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import NO_LIMIT, Limit
from rotation_core.solvers.forms.meet import Meetings
from rotation_core.solvers.forms.scope import NO_GROUP
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.methods.method import method, proven
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.seating import reseated
from rotation_core.solvers.search.swaps import weights_of
from rotation_core.solvers.search.teams import Ledger, Teams


def _limits(instance: Instance) -> tuple[list[Meetings], list[Limit]]:
    """Those on meetings, and the others."""
    limits = [*instance.limits, *instance.wishes]
    return [one for one in limits if isinstance(one, Meetings)], [
        one for one in limits if not isinstance(one, Meetings)
    ]


def _team_moves(state: State) -> int:
    n_workers, _, n_days = state.instance.shape
    return sum(len(limit.scope.stops) for limit in _limits(state.instance)[0]) * n_workers**2 * n_days


def _has_meetings(state: State) -> bool:
    return 0 < _team_moves(state) <= tuning.MOST_TEAM_MOVES and state.instance.shape[0] > tuning.FEW_TO_MEET


def _ledgers(instance: Instance, must: float) -> list[Ledger]:
    ledgers, day = [], np.arange(instance.shape[2])
    for limit in _limits(instance)[0]:
        scope = limit.scope
        for span, (start, stop) in enumerate(zip(scope.starts, scope.stops, strict=True)):
            owed, room = (np.full((instance.shape[0],) * 2, free) for free in (0.0, NO_LIMIT))
            pairs = np.ix_(scope.who, scope.who)
            owed[pairs], room[pairs] = limit.owed[..., span], limit.room[..., span]
            cost = partial(_outside, owed, room, limit.weight or must)
            tasks = np.append(scope.group_of[:-2] != NO_GROUP, False)
            ledgers.append(Ledger(scope.counted & (start <= day) & (day < stop), tasks, cost))
    return ledgers


def _outside(owed: Floats, room: Floats, weight: float, met: Floats) -> Floats:
    return np.asarray(weight * (np.maximum(owed - met, 0) + np.maximum(met - room, 0)))


def _has_its_teams(record: Record) -> bool:
    return record.valid and (
        record.any_will_do
        or (record.score.breaches, record.score.unmet) <= (record.floor.breaches, record.floor.unmet)
    )


@method(
    "seating",
    "many people are to meet, or not to",
    until=_has_its_teams,
    when=lambda state: _team_moves(state) > tuning.MOST_TEAM_MOVES / 10,
    share=0.5,
)
def seat_many(state: State, clock: Clock) -> None:
    instance = state.instance
    state.record.offer(reseated(instance, state.best, _ledgers(instance, _must(instance)), state.rng, clock))


def _must(instance: Instance) -> float:
    return 2.0 * max((wish.weight for wish in instance.wishes), default=0.5)


@method(
    "teams", "pairs of people are to meet, or not to", until=_has_its_teams, when=_has_meetings, share=0.5
)
def find_teams(state: State, clock: Clock) -> None:
    instance, record, others = state.instance, state.record, _limits(state.instance)[1]
    must = _must(instance)

    def price(schedule: Ints, rows: Ints, who: Ints) -> Floats:
        return np.asarray(
            sum((one.weight or must) * one.pressure(schedule, rows, who) for one in others), float
        )

    is_shared = not all(limit.is_personal for limit in others)
    ledgers, start, idle = _ledgers(instance, must), state.best, 0
    n_trades = comb(instance.shape[0], 2) * instance.shape[2]
    most_idle = min(tuning.IDLE_TEAM_STARTS, max(1, n_trades // tuning.TRADES_PER_TEAM_START))
    while not _has_its_teams(record) and idle < most_idle:
        teams, before = (
            Teams(instance, start, ledgers, price if others else None, state.rng, is_shared),
            record.score,
        )
        least, gained_at = np.inf, 0
        while (
            not _has_its_teams(record) and teams.steps - gained_at < tuning.IDLE_TEAM_STEPS and teams.step()
        ):
            clock.tick()
            if (total := teams.own + teams.meetings) < least:
                least, gained_at = total, teams.steps
            # With wishes, a schedule that is no better in this sum may yet be the first to keep every must.
            if gained_at == teams.steps or (total <= least and instance.wishes):
                record.offer(teams.rows)
        start, idle = _drawn(instance, state.rng), 0 if record.score < before else idle + 1


def _drawn(instance: Instance, rng: np.random.Generator) -> Ints:
    columns = []
    for day, today in enumerate(instance.days):
        options = instance.options(day)
        prices = np.where(
            options, rng.random(options.shape) + (np.arange(options.shape[1]) == instance.shape[1]), np.inf
        )
        columns.append(today.assign(prices, 9.0 * len(options) if instance.soft else None))
    return np.array(columns).T


@method(
    "tasks for the teams",
    "a team that moves as one keeps its meetings",
    until=proven,
    when=lambda state: state.record.valid and _has_meetings(state),
    share=0.5,
)
def place_teams(state: State, clock: Clock) -> None:
    instance, record, others = state.instance, state.record, _limits(state.instance)[1]
    weights = weights_of(instance)
    must = 2.0 * instance.breach_price * weights["units"]

    def price(schedule: Ints, rows: Ints, who: Ints) -> Floats:
        parts = [weights[aim] * values for aim, values in instance.own_aims(rows, who).items()]
        parts += [
            (one.weight * weights["unmet"] or must) * one.pressure(schedule, rows, who) for one in others
        ]
        return np.asarray(sum(parts, np.zeros(len(rows))))

    teams = Teams(
        instance,
        state.best,
        _ledgers(instance, 0),
        price,
        state.rng,
        not all(one.is_personal for one in others),
    )
    least, gained_at = teams.own, 0
    while (
        not record.proven
        and teams.steps - gained_at < tuning.IDLE_TEAM_STEPS
        and teams.step(keeps_teams=True)
    ):
        clock.tick()
        if teams.own < least:
            least, gained_at = teams.own, teams.steps
            record.offer(teams.rows)
