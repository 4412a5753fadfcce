"""Skill as numbers: which level qualifies."""

import re
from functools import cached_property

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.workbook.questions import Choice, asking, choice
from rotation_core.workbook.reading.grid.table import Entry, Grid
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Spot, text_of
from rotation_core.workbook.values.numbers import NumberReader
from rotation_core.workbook.values.scales import Step, numbered_level, step_of

_EACH_TASK = "required levels"
_MOST_THRESHOLDS = 7
# A level beside its target, or out of the highest.
_OUT_OF = re.compile(r"(\d) ?/ ?(\d|10)")
# Without a legend, the usual line between helped and able: 3 of 4, 3 of 5, 75%.
_USUAL_SHARE = 0.6


def level_qualifies(level: float, least: float, direction: str) -> bool:
    # Where 1 is the best level, 0 still means no training at all.
    return level >= least if direction == "higher" else 0 < level <= least


class Levels:
    """`numbers` holds the level of each entry that is one."""

    def __init__(self, grid: Grid, values: Values) -> None:
        self.grid, self.values = grid, values
        self._reader = NumberReader(grid.sheet, (value for _, value in grid.entries), values["decimal_mark"])
        self.numbers: dict[Entry, float] = {}
        self._meanings = dict(grid.legend.meanings)
        for entry, spot in grid.entries.items():
            if entry[1] is None:
                continue
            if (level := numbered_level(entry[1])) is not None:
                self._meanings.setdefault(f"{level:g}", text_of(entry[1]))
            elif out_of := _OUT_OF.fullmatch(text_of(entry[1])):
                level = float(out_of[1])
            elif (level := self._reader.read(*spot)) is None:
                continue
            self.numbers[entry] = level

    @property
    def highest_spot(self) -> Spot:
        return self.grid.entries[max(self.numbers, key=self.numbers.__getitem__)]

    @cached_property
    def are_percentages(self) -> bool:
        is_text = any(isinstance(value, str) and "%" in value for _, value in self.numbers)
        return is_text or (
            max(self.numbers.values()) < 2 and "%" in self.grid.sheet.looks.number_format(self.highest_spot)
        )

    def shown(self, level: float) -> str:
        return f"{100 * level:g}%" if self.are_percentages else f"{level:g}"

    def qualified(self) -> tuple[Bools, str]:
        """Workers × tasks, and the reading in a few words."""
        least, direction = self.values["min_level"], self.values["level_direction"]
        if least is None and self.grid.required_levels and Places(self.values["use"]).has(_EACH_TASK):
            return self._against_required(), "each task's required level"
        if least is None and set(self.numbers.values()) <= {0, 1}:
            return self._from(1, "higher"), ""
        if least is not None and least > 2 and self.are_percentages:
            least /= 100
        direction = direction or (self._legend_direction() if least is not None else None)
        if least is None or not direction:
            raise asking(
                self.grid.sheet.error(
                    *self.highest_spot, "these are skill levels. Which level is enough to do a task?"
                ),
                *self._offered(least),
            )
        return self._from(least, direction), self._words(least, direction)

    def choices(self, **settings: str) -> list[Choice]:
        """Each sensible threshold, with the pairs that it would qualify."""
        direction = self.values["level_direction"] or self._legend_direction()
        found = [
            self._choice(least, direction or "higher", settings)
            for least in self._thresholds(direction or "higher")
        ]
        if len(set(self._required())) > 1:
            label = self._with_count("Each task's required level", self._against_required())
            found.insert(0, choice(label, use=_EACH_TASK, **settings))
        if not direction and min(self.numbers.values()) >= 1 and max(self.numbers.values()) <= 10:
            found += [self._choice(least, "lower", settings) for least in self._thresholds("lower")[:2]]
        return found

    def _offered(self, least: float | None) -> list[Choice]:
        if least is not None:
            return [self._choice(least, direction, {}) for direction in ("higher", "lower")]
        scores = choice("Prefer the most skilled: anyone with a number can do the task", table="scores")
        return [*self.choices(), scores]

    def _choice(self, least: float, direction: str, settings: dict[str, str]) -> Choice:
        meaning = self._meanings.get(f"{least:g}")
        said = self._words(least, direction).capitalize() + (f" ({meaning[:50]})" if meaning else "")
        return choice(
            self._with_count(said, self._from(least, direction)),
            **settings,
            min_level=f"{least:g}",
            level_direction=direction,
        )

    def _with_count(self, label: str, qualified: Bools) -> str:
        return f"{label}: {qualified.sum():,} of {qualified.size:,} pairs"

    def _words(self, least: float, direction: str) -> str:
        if direction == "lower":
            return f"level {least:g} or better, where 1 is best"
        return f"{'' if self.are_percentages else 'level '}{self.shown(least)} and up"

    def _from(self, least: float, direction: str) -> Bools:
        return self.grid.where(
            {entry: level_qualifies(level, least, direction) for entry, level in self.numbers.items()}
        )

    def _required(self) -> list[float]:
        return [self._reader.read(*spot) or 1 for spot in self.grid.required_levels]

    def _against_required(self) -> Bools:
        return np.asarray(self.grid.by_pair(self.numbers) >= self._required())

    @cached_property
    def _steps(self) -> dict[float, Step]:
        steps = {
            level: step_of(self._meanings.get(f"{level:g}", ""))
            for level in sorted(set(self.numbers.values()))
        }
        return {level: step for level, step in steps.items() if step is not None}

    def _legend_direction(self) -> str | None:
        steps = [step for level, step in self._steps.items() if level]
        return None if len(set(steps)) < 2 else "higher" if steps[-1] > steps[0] else "lower"

    def _thresholds(self, direction: str) -> list[float]:
        """The likeliest first."""
        levels = sorted({level for level in self.numbers.values() if level > 0}) or [1.0]
        if len(levels) > _MOST_THRESHOLDS + 3:
            top = next(top for top in (1, 5, 10, 100, levels[-1]) if levels[-1] <= 1.5 * top)
            levels = [
                levels[0],
                *(
                    round(top * share, 6)
                    for share in (0.25, 0.5, 0.6, 0.75, 0.9, 1)
                    if levels[0] < top * share <= levels[-1]
                ),
            ]
        order = levels if direction == "higher" else levels[::-1]
        by_legend = [level for level in order if self._steps.get(level, Step.NONE) >= Step.MIDDLING]
        usual = [
            level
            for level in order
            if (
                level >= _USUAL_SHARE * levels[-1] - 1e-9
                if direction == "higher"
                else level <= max(levels[-1] / 2, levels[0])
            )
        ]
        required = [level for level in set(self._required()) if len(set(self._required())) == 1]
        likeliest = [*required, *by_legend, *usual][0]
        return sorted({likeliest, *levels}, key=lambda level: (abs(level - likeliest), level))[
            :_MOST_THRESHOLDS
        ]
