"""The textbook program with rows of rules, written from their definitions.

It shares nothing with the product.

Each unit of breach is a variable, which a must holds at 0. Periods before the plan are negative.
"""

import itertools
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np

from oracle import Textbook

SPARE = -1
SETTINGS = (
    "days_of_rotation",
    "max_consecutive",
    "max_total",
    "max_per_shift",
    "min_consecutive",
    "permitted",
)
SETTINGS += ("max_rotations", "max_load")


class WithRows(Textbook):
    def __init__(self, case, rules):
        self.calendar = {"slots": 1, "hours": None} | case.get("calendar", {})
        self.rules = rules
        super().__init__(case, rules)
        self.past = np.array(case.get("history", [[]] * self.n), int).reshape(self.n, -1)
        self.was_away = np.array(case.get("past_absent", self.past < -1))
        self.shift_rules, self.unmet, self.weight = rules, {}, None
        self.one, self.own_shares = self.new(), case.get("shares", [1] * self.n)
        self.add([self.one], 1, 1)
        for row in rules.get("rows", ()):
            self.weight, who = row["weight"], row["who"] or range(self.n)
            tasks = row.get("tasks") or list(range(self.m))
            groups = [[task] for task in tasks] if row.get("each") else [tasks]
            write = getattr(self, "_" + row["kind"].lower())
            if row["kind"] in ("People", "Meet", "Share", "Together"):
                write(row, who, groups)
            else:
                for worker in who:
                    write(row, worker, tasks, groups)

    def _fill_days(self, case):
        x, least = self.x, np.array(case.get("min_headcount", [np.nan] * self.m), float)
        is_plain = np.isnan(least)
        needed = np.where(is_plain[:, None], self.places, np.minimum(least[:, None], self.places))
        rank = np.unique(case.get("priority", [1] * self.m), return_inverse=True)[1]
        self.gaps, self.fills = [], []
        if not is_plain.all():
            self.fills = [
                dict.fromkeys(x.ravel(), -1),
                {cell: rank[task] for (_, task, _), cell in np.ndenumerate(x)},
            ]
        musts = [name for name in self.rules if name in SETTINGS]
        musts += [
            row
            for row in self.rules.get("rows", ())
            if not row["weight"] and (row["kind"] != "Share" or "at_most" in row)
        ]
        if case.get("allow_gaps") and (musts or needed[~is_plain].any()):
            self.gaps = [{}, {}]
            for (task, day), count in np.ndenumerate(needed):
                self.add([*x[:, task, day], gap := self.new(9)], low=count)
                self.gaps[0][gap], self.gaps[1][gap] = 1, rank.max() - (rank[task] if is_plain[task] else -1)
            return
        for (task, day), count in np.ndenumerate(needed):
            self.add(x[:, task, day], low=0 if is_plain[task] else count)
        for day, places in enumerate(self.places.T):
            present = (~self.absent[:, day]).sum()
            pins = [task for _, when, task in set(map(tuple, case.get("pinned", ()))) if when == day]
            present -= np.maximum(needed[:, day], np.bincount(pins, minlength=self.m))[~is_plain].sum()
            if not case.get("allow_gaps"):
                self.add([*x[:, is_plain, day].ravel()], low=min(present, places[is_plain].sum()))
        for top in np.unique(rank):
            self.hold_least(dict.fromkeys(x[:, is_plain & (rank <= top)].ravel(), -1))

    def hold_least(self, terms):
        """Later aims are then held to it."""
        least = self.minimise(terms)
        if least is not None:
            self.add(dict(terms), high=least + 1e-6)
        return least

    def fewest_gaps(self):
        for terms in self.gaps:
            self.hold_least(terms)

    def shifts(self, rules, worker):
        slots, hours = self.calendar["slots"], self.calendar["hours"] and worker is not None
        hours = self.calendar["hours"][worker] if hours else None
        if hours is None:
            return super().shifts({"shift_length": slots if slots > 1 else self.days} | rules, worker)
        begins = hours[0] if hours[1] < hours[0] else 0
        return [
            list(days) for _, days in itertools.groupby(range(self.days), lambda day: (day - begins) // slots)
        ]

    def spans(self, row, worker, from_the_past=False):
        """Each as its periods, and whether At least is owed in it."""
        per, first, slots = row.get("per"), -self.past.shape[1], self.calendar["slots"]
        if isinstance(per, int):
            windows = [
                (range(end - per + 1, end + 1), True) for end in range(self.days) if end - per + 1 >= first
            ]
            return windows or [(range(first, self.days), False)]
        if per is None:
            return [(range(first if from_the_past else 0, self.days), True)]
        if per == "shift":
            return [(days, True) for days in self.shifts(self.shift_rules, worker)]
        length = slots * (2 if per == "week" else 1)
        begun = slots if per == "week" and self.calendar.get("past_dates") else 0
        return [
            (range(at, min(at + length, self.days)), 0 <= at <= self.days - length)
            for at in range(-begun, self.days, length)
        ]

    def on(self, worker, tasks, days):
        """The number of `days` spent on `tasks`, as a sum of variables."""
        terms = Counter()
        for day, task in itertools.product(days, tasks):
            if day < 0:
                terms[self.one] += self.past[worker, day] == task and not self.was_away[worker, day]
            elif task != SPARE:
                terms[self.x[worker, task, day]] += 1
            elif not self.absent[worker, day]:
                terms[self.one] += 1
                terms.subtract(self.x[worker, :, day].tolist())
        return terms

    def can(self, worker, tasks, day):
        return not self.absent[worker, day] and any(
            task == SPARE or (self.places[task, day] and not np.isnan(self.costs[worker, task, day]))
            for task in tasks
        )

    def excess(self, most, plus=(), minus=(), each_unit=1, breach=None):
        """Whatever `plus` less `minus` has over `most` is a breach."""
        terms = Counter()
        for part in plus:
            terms.update(part)
        for part in minus:
            terms.subtract(part)
        breach = self.breach() if breach is None else breach
        self.add({**terms, breach: -each_unit}, high=most)

    def breach(self):
        self.upper.append(99 if self.weight else 0)
        self.unmet[len(self.upper) - 1] = self.weight or 0
        return len(self.upper) - 1

    @staticmethod
    def counted(row, days):
        days = [day for day in days if row.get("when") is None or day in row["when"]]
        return [day for day in days if day < 0], [day for day in days if day >= 0]

    def _total(self, row, worker, tasks, groups):
        for days, is_owed in self.spans(row, worker):
            before, now = self.counted(row, days)
            done = [self.on(worker, group, before)[self.one] for group in groups]
            owed = [
                min(max(row.get("at_least", 0) - past, 0), sum(self.can(worker, group, day) for day in now))
                for group, past in zip(groups, done, strict=True)
            ]
            is_owed &= days[0] >= 0 or sum(owed) <= sum(
                not self.absent[worker, day] for day in days if day >= 0
            )
            for group, past, due in zip(groups, done, owed, strict=True):
                if "at_most" in row:
                    self.excess(max(row["at_most"] - past, 0), [self.on(worker, group, now)])
                self.excess(-due * is_owed, minus=[self.on(worker, group, now)])

    def _running(self, row, worker, tasks, groups):
        for (days, _), group in itertools.product(self.spans(row, worker, from_the_past=True), groups):
            for at, start in enumerate(days):
                window = days[at : at + row.get("at_most", 99) + 1]
                if len(window) > row.get("at_most", 99) and window[-1] >= 0:
                    self.excess(row["at_most"], [self.on(worker, group, window)])
                earlier = self.on(worker, group, days[max(at - 1, 0) : at])
                for end in (
                    days[at + 1 : at + row.get("at_least", 0)] if start or not self.is_under_way else ()
                ):
                    if end >= 0 and (
                        self.can(worker, group, end) if start < 0 else not self.absent[worker, end]
                    ):
                        run = self.on(worker, group, range(start, end))
                        self.excess(end - start - 1, [run], [earlier, self.on(worker, group, [end])])

    def _different(self, row, worker, tasks, groups):
        for days, is_owed in self.spans(row, worker):
            before, now = self.counted(row, days)
            new = [task for task in tasks if not self.on(worker, [task], before)[self.one]]
            used = {self.new(): task for task in new}
            for flag, task in used.items():
                self.add({**self.on(worker, [task], now), flag: -1}, low=0)
                self.add({**self.on(worker, [task], now), flag: -self.days}, high=0)
            if "at_most" in row:
                self.excess(max(row["at_most"] - len(tasks) + len(new), 0), [list(used)])
            possible = min(
                sum(any(self.can(worker, [task], day) for day in now) for task in new),
                sum(self.can(worker, new, day) for day in now),
            )
            self.excess(
                -min(row.get("at_least", 0) - len(tasks) + len(new), possible) * is_owed, minus=[list(used)]
            )

    def borne(self, row, worker, days):
        terms = Counter()
        for task, load in enumerate(row["loads"]):
            terms.update({at: load * times for at, times in self.on(worker, [task], days).items()})
        return terms

    def is_present(self, worker, day):
        return not (self.was_away if day < 0 else self.absent)[worker, day]

    def _load(self, row, worker, tasks, groups):
        for days, is_owed in self.spans(row, worker):
            before, now = self.counted(row, days)
            borne, loads = self.borne(row, worker, before)[self.one], self.borne(row, worker, now)
            if "at_most" in row:
                self.excess(max(row["at_most"] - borne, 0), [loads], each_unit=100)
            if is_owed and before + now:
                owed = row.get("at_least", 0) * np.mean(
                    [self.is_present(worker, day) for day in before + now]
                )
                heaviest = (
                    max(row["loads"][task] * self.can(worker, [task], day) for task in tasks) for day in now
                )
                owed = min(owed, borne + sum(heaviest)) if days[0] < 0 else owed
                self.excess(borne - owed + 1e-7, minus=[loads], each_unit=100)

    def _order(self, row, worker, tasks, groups):
        """A path through the steps, where every way on has a variable."""
        steps = [step if isinstance(step, list) else [step] for step in tasks]
        kinds = [step for at, step in enumerate(steps) if step not in steps[:at]]
        others = [task for task in range(-1, self.m) if not any(task in step for step in steps)]
        for days, _ in self.spans(row, worker, from_the_past=True):
            reached = {None: [self.one]}
            for day in (day for day in days if self.is_present(worker, day)):
                ways, wrong, after = defaultdict(list), [], defaultdict(list)
                for last, arrivals in reached.items():
                    leaving = [self.new() for _ in [*kinds, others]]
                    self.add({**dict.fromkeys(leaving, 1), **dict.fromkeys(arrivals, -1)}, 0, 0)
                    for at, (kind, way) in enumerate(zip([*kinds, others], leaving, strict=True)):
                        ring = (
                            []
                            if last is None
                            else [(last + by) % len(steps) for by in range(1, len(steps) + 1)]
                        )
                        if kind is others or (last is None and steps.count(kind) > 1):
                            step = last
                        elif last is None:
                            step = steps.index(kind)
                        elif steps[last] == kind:
                            step = ring[0] if steps[ring[0]] == kind else last
                        else:
                            step = next(one for one in ring if steps[one] == kind)
                            passed = ring[: ring.index(step)]
                            wrong += [way] * (
                                day >= 0 and any(self.can(worker, steps[one], day) for one in passed)
                            )
                        ways[at].append(way)
                        after[step].append(way)
                for at, kind in enumerate(kinds):
                    self.add({**self.on(worker, kind, [day]), **dict.fromkeys(ways[at], -1)}, 0, 0)
                self.excess(0, [wrong])
                reached = after

    def _after(self, row, worker, tasks, groups):
        later, length = row["then"] or range(self.m), row["per"] if isinstance(row["per"], int) else 1
        wrong = [task for task in range(-1, self.m) if (task in later) == ("at_most" in row)]
        for days, _ in self.spans(row if isinstance(row["per"], str) else {}, worker, from_the_past=True):
            for end in (day for day in days if day >= 0):
                breach = self.breach()
                for start in itertools.chain(*self.counted(row, range(max(end - length, days[0]), end))):
                    if all(self.is_present(worker, day) for day in range(start, end + 1)):
                        self.excess(
                            1, [self.on(worker, tasks, [start]), self.on(worker, wrong, [end])], breach=breach
                        )

    def _weeks(self, row, worker, tasks, groups):
        first, slots = -self.past.shape[1], self.calendar["slots"]
        begun, length = slots * bool(self.calendar.get("past_dates")), 2 * slots
        spans = [(range(self.days), True)]
        if row["per"]:
            stops = range(length - begun, self.days + length, length)
            spans = [
                (
                    range(max(stop - row["per"] * length, first), min(stop, self.days)),
                    length <= stop <= self.days,
                )
                for stop in stops
                if stop - (row["per"] - 1) * length > first
            ] or [(range(first, self.days), False)]
        for (days, is_owed), group in itertools.product(spans, groups):
            done, flags, possible = 0, [], 0
            for _, week in itertools.groupby(days, lambda day: (day + begun) // length):
                before, now = self.counted(row, week)
                if self.on(worker, group, before)[self.one]:
                    done += 1
                    continue
                flags.append(flag := self.new())
                self.add({**self.on(worker, group, now), flag: -1}, low=0)
                self.add({**self.on(worker, group, now), flag: -self.days}, high=0)
                possible += any(self.can(worker, group, day) for day in now)
            self.excess(max(row.get("at_most", 99) - done, 0), [flags])
            self.excess(-min(row.get("at_least", 0) - done, possible) * is_owed, minus=[flags])

    def _moves(self, row, worker, tasks, groups):
        for days, _ in self.spans(row, worker):
            before, now = self.counted(row, days)
            past = [task for day in before for task in tasks if self.on(worker, [task], [day])[self.one]]
            days, changes = before + now, {day: self.new() for day in now}
            for (start, end), (old, new) in itertools.product(
                itertools.combinations(range(len(days)), 2), itertools.permutations(tasks, 2)
            ):
                if days[end] >= 0:
                    move = [self.on(worker, [old], [days[start]]), self.on(worker, [new], [days[end]])]
                    self.excess(
                        1, move, [self.on(worker, tasks, days[start + 1 : end])], breach=changes[days[end]]
                    )
            made = sum(old != new for old, new in itertools.pairwise(past))
            self.excess(max(row["at_most"] - made, 0), [changes.values()])

    def _meet(self, row, who, groups):
        pairs = {
            frozenset(pair) for pair in itertools.product(who, row["partners"] or who) if len(set(pair)) > 1
        }
        for pair, group, (days, is_owed) in itertools.product(pairs, groups, self.spans(row, None)):
            before, now = self.counted(row, days)
            met = sum(
                all(self.on(one, [task], [day])[self.one] for one in pair) for day in before for task in group
            )
            meetings, chances = [], set()
            for day, task in itertools.product(now, group):
                meetings.append(meeting := self.new())
                both = {self.x[one, task, day]: 1 for one in pair}
                self.add({**both, meeting: -2}, 0, 1)
                if self.places[task, day] > 1 and all(self.can(one, [task], day) for one in pair):
                    chances.add(day)
            self.excess(max(row.get("at_most", 99) - met, 0), [meetings])
            self.excess(-min(row.get("at_least", 0) - met, len(chances)) * is_owed, minus=[meetings])

    def had(self, row, worker, group, days):
        if row.get("of_cost"):
            return self.borne({"loads": np.nan_to_num(self.costs[worker, :, 0])}, worker, days)
        return self.borne(row, worker, days) if "loads" in row else self.on(worker, group, days)

    def bearing(self, row, groups):
        return (
            [[task for task in range(self.m) if row["loads"][task]] or range(self.m)]
            if "loads" in row
            else [range(self.m)]
            if row.get("of_cost")
            else groups
        )

    def _share(self, row, who, groups):
        for group, (days, _) in itertools.product(
            self.bearing(row, groups), self.spans(row, None) * ("at_most" in row)
        ):
            (before, now), due = self.counted(row, days), {}
            for worker in who:
                if chances := sum(self.can(worker, group, day) for day in now):
                    present = chances + sum(self.is_present(worker, day) for day in before)
                    due[worker] = present * self.own_shares[worker]
            had, breach = {one: self.had(row, one, group, before + now) for one in due}, self.breach()
            counts_turns = "loads" not in row and not row.get("of_cost")
            for high, low in itertools.permutations(due, 2):
                tilt = (due[high] - due[low]) / sum(due.values())
                fair = [{at: tilt * times for at, times in one.items()} for one in had.values()]
                most = row["at_most"] + 0.5 * counts_turns + 1e-7
                self.excess(most, [had[high]], [had[low], *fair], 1 if counts_turns else 10_000, breach)

    def _together(self, row, who, groups):
        for day, group in itertools.product(self.counted(row, range(self.days))[1], groups):
            breach, present = self.breach(), [one for one in who if self.is_present(one, day)]
            for one, other in itertools.permutations(present, 2):
                self.excess(0, [self.on(one, group, [day])], [self.on(other, group, [day])], breach=breach)

    def _with(self, row, worker, tasks, groups):
        for day, task in itertools.product(self.counted(row, range(self.days))[1], tasks):
            company = [
                self.x[other, task, day] for other in row["partners"] or range(self.n) if other != worker
            ]
            self.excess(0, [[self.x[worker, task, day]]], [company])

    def _people(self, row, who, groups):
        per = {None: 1, "plan": None}.get(row.get("per"), row.get("per"))
        for (days, is_owed), group in itertools.product(self.spans({"per": per}, None), groups):
            before, now = self.counted(row, days)
            done = sum(self.on(worker, group, before)[self.one] for worker in who)
            there = [self.on(worker, group, now) for worker in who]
            self.excess(max(row.get("at_most", 99) - done, 0), there)
            if is_owed and any(task == SPARE or self.places[task, day] for task in group for day in now):
                self.excess(done - row.get("at_least", 0), minus=there)

    def least_unmet(self):
        """The gaps come before it, and the optional places after it. Later aims are held to all three."""
        self.fewest_gaps()
        least = self.hold_least(self.unmet)
        self._spread_gaps()
        for terms in self.fills:
            self.hold_least(terms)
        return least

    def _spread_gaps(self):
        """With equal costs, one person on each task comes before two on any."""
        allowed, short = self.costs[~np.isnan(self.costs)], {}
        for (task, day), places in np.ndenumerate(self.places) if self.gaps else ():
            for least in range(1, min(places + 1, self.places.max())):
                self.add([*self.x[:, task, day], missing := self.new(9)], low=least)
                short[missing] = 1
        if short and (allowed == allowed[:1]).all():
            self.hold_least(short)

    def shares(self, row, equal):
        """As `squares`, for a row with no Per."""
        terms, parts, tasks = {}, [], row.get("tasks") or list(range(self.m))
        now = self.counted(row, range(self.days))[1]
        groups = self.bearing(row, [[task] for task in tasks] if row.get("each") else [tasks])
        for worker, group in itertools.product(row["who"] or range(self.n), groups):
            weight = 1 / (1 if equal else max(sum(self.can(worker, group, day) for day in now), 1))
            weight /= self.own_shares[worker]
            steps = {
                self.new(): weight * (2 * step + 1) for step in range(self.days * max(row.get("loads", [1])))
            }
            self.add({**(had := self.had(row, worker, group, now)), **dict.fromkeys(steps, -1)}, 0, 0)
            terms |= steps
            parts.append((had, weight))

        def value(grid):
            chosen = {
                self.one,
                *(self.x[worker, task, day] for (worker, day), task in np.ndenumerate(grid) if task >= 0),
            }
            return sum(weight * sum(had[at] for at in chosen) ** 2 for had, weight in parts)

        return terms, value

    def squares(self, each, equal):
        """The turns, or the tasks, as terms; and the function that they stand for."""
        terms, parts = {}, []
        for worker, group in itertools.product(
            range(self.n), [[task] for task in range(self.m)] if each else [range(self.m)]
        ):
            past = int(np.isin(self.past[worker], group).sum())
            there = ~self.absent[worker] & (~np.isnan(self.costs[worker, group[0]]) if each else True)
            weight = Fraction(
                1, 1 if equal else max(int(there.sum()) + int((~self.was_away[worker]).sum()), 1)
            )
            weight /= Fraction(self.own_shares[worker])
            steps = {self.new(): float(weight * (2 * (past + step) + 1)) for step in range(self.days)}
            self.add({**self.on(worker, group, range(self.days)), **dict.fromkeys(steps, -1)}, 0, 0)
            terms |= steps
            parts.append((worker, group, past, weight))

        def value(grid):
            return float(
                sum(
                    weight * ((past + int(np.isin(grid[worker], group).sum())) ** 2 - past**2)
                    for worker, group, past, weight in parts
                )
            )

        return terms, value
