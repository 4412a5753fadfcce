"""The textbook program with rows of rules, written from their definitions.

It shares nothing with the product.

Each unit of breach is a variable, which a must holds at 0. Periods before the plan are negative.
"""

import itertools
from collections import Counter
from fractions import Fraction

import numpy as np

from oracle import Textbook

SPARE = -1


class WithRows(Textbook):
    def __init__(self, case, rules):
        self.calendar = {"slots": 1, "hours": None} | case.get("calendar", {})
        super().__init__(case, rules)
        self.past = np.array(case.get("history", [[]] * self.n), int).reshape(self.n, -1)
        self.was_away = np.array(case.get("past_absent", self.past < -1))
        self.shift_rules, self.unmet, self.weight = rules, {}, None
        self.one = self.new()
        self.add([self.one], 1, 1)
        for task, least in enumerate(case.get("min_headcount", ())):
            for day in range(self.days) if least > 0 else ():
                self.add(self.x[:, task, day], low=min(least, self.places[task, day]))
        for row in rules.get("rows", ()):
            self.weight, who = row["weight"], row["who"] or range(self.n)
            tasks = row.get("tasks") or list(range(self.m))
            groups = [[task] for task in tasks] if row.get("each") else [tasks]
            if row["kind"] == "People":
                self._people(row, who, groups)
            for worker in who if row["kind"] != "People" else ():
                getattr(self, "_" + row["kind"].lower())(row, worker, tasks, groups)

    def shifts(self, rules, worker):
        slots, hours = self.calendar["slots"], (self.calendar["hours"] or [None] * self.n)[worker]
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
                for end in days[at + 1 : at + row.get("at_least", 0)]:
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

    def _load(self, row, worker, tasks, groups):
        for days, _ in self.spans(row, worker):
            before, now = self.counted(row, days)
            borne = sum(row["loads"][task] * self.on(worker, [task], before)[self.one] for task in tasks)
            loads = {self.x[worker, task, day]: row["loads"][task] for task in tasks for day in now}
            self.excess(max(row["at_most"] - borne, 0), [loads], each_unit=100)

    def _order(self, row, worker, tasks, groups):
        for days, _ in self.spans(row, worker, from_the_past=True):
            for (start, end), (old, new) in itertools.product(
                itertools.combinations(days, 2), itertools.permutations(tasks, 2)
            ):
                between = itertools.takewhile(
                    lambda task, new=new: task != new, (tasks * 2)[tasks.index(old) + 1 :]
                )
                if end >= 0 and any(self.can(worker, [task], end) for task in between):
                    move = [self.on(worker, [old], [start]), self.on(worker, [new], [end])]
                    self.excess(1, move, [self.on(worker, tasks, range(start + 1, end))])

    def _with(self, row, worker, tasks, groups):
        for day, task in itertools.product(self.counted(row, range(self.days))[1], tasks):
            company = [
                self.x[other, task, day] for other in row["partners"] or range(self.n) if other != worker
            ]
            self.excess(0, [[self.x[worker, task, day]]], [company])

    def _people(self, row, who, groups):
        for day, group in itertools.product(self.counted(row, range(self.days))[1], groups):
            there = [self.on(worker, group, [day]) for worker in who]
            self.excess(row.get("at_most", 99), there)
            if any(task == SPARE or self.places[task, day] for task in group):
                self.excess(-row.get("at_least", 0), minus=there)

    def least_unmet(self):
        """Later aims are then held to it."""
        least = self.minimise(self.unmet)
        if least is not None:
            self.add(dict(self.unmet), high=least + 1e-6)
        return least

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
