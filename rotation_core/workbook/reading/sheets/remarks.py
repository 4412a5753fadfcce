"""What the columns beside a grid say of when people work, under labels that we do not know."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.words import listed
from rotation_core.workbook.layout.words import DAYS_OFF, DAYS_WORKED
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.places import Places, cell_place
from rotation_core.workbook.reading.sheets.hours import Hours, on_weekdays
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear, date_of, weekday_of
from rotation_core.workbook.values.weekdays import weekdays_in

_AWAY = words.phrases("away_in_a_remark")
_UNTIL = re.compile(
    rf"\b({words.any_of(words.phrases('until') | words.phrases('says_back'))})(?: on)? (.+?)[.)]*$"
)
_BACK_ON = re.compile(r"(\D) (\d.*?)[.)]*$")


@dataclass
class Remarks:
    """`columns` holds each label, with every worker's cell."""

    floor: Floor
    values: Values
    sheet: Sheet
    columns: list[tuple[str, list[Spot]]]
    hours: list[Hours]

    def away(self) -> Bools:
        """Workers × periods."""
        away = np.zeros((len(self.floor.workers), len(self.floor.days.periods.labels)), bool)
        by_weekday = {label: spots for label, spots in self.columns if weekday_of(label) is not None}
        if len(by_weekday) > 2:
            self._from_weekday_columns(by_weekday, away)
        for label, spots in self.columns:
            texts = {worker: text for worker, spot in enumerate(spots) if (text := self.sheet.at(*spot))}
            days = {worker: weekdays_in(text_of(text)[:100]) for worker, text in texts.items()}
            if 2 * sum(map(bool, days.values())) > len(days) and label_key(label) not in words.WORKER:
                self._from_weekdays(label, spots, {at: one for at, one in days.items() if one}, away)
            else:
                self._from_words({at: spots[at] for at in texts if _speaks_of_leave(texts[at])}, away)
        return away

    def _on(self, worker: int, weekdays: list[int], spot: Spot) -> Bools:
        return on_weekdays(self.floor, weekdays, (self.sheet, *spot), self.hours[worker])

    def _means_present(self, name: str, spot: Spot, question: str, skip: str) -> bool:
        said = self.floor.words
        if not said.says(name, DAYS_WORKED) and not said.says(name, DAYS_OFF):
            neither = choice("Neither: leave it out", skip=skip)
            raise asking(
                self.sheet.error(*spot, question),
                choice("The days on which they work", **meaning(name, DAYS_WORKED)),
                choice("Their days off", **meaning(name, DAYS_OFF)),
                neither,
                for_a_script=neither if label_key(name) in words.ABOUT_A_WORKER else None,
            )
        return said.says(name, DAYS_WORKED)

    def _from_weekdays(self, label: str, spots: list[Spot], days: dict[int, list[int]], away: Bools) -> None:
        first = spots[min(days)]
        are_worked = label_key(label) in words.labels("days_worked") or self._means_present(
            label, first, f"which days does {shown(label)} give?", label
        )
        for worker, weekdays in days.items():
            worked = weekdays if are_worked else [day for day in range(7) if day not in weekdays]
            away[worker] |= ~self._on(worker, worked, first)
        self.floor.notes.append(
            f"{self.sheet.name}: {shown(label)} gives the days {'worked' if are_worked else 'off'}."
        )

    def _from_weekday_columns(self, columns: dict[str, list[Spot]], away: Bools) -> None:
        first = next(iter(columns.values()))[0]
        are_worked = self._means_present(
            "weekdays", first, f"which days do the marks under {listed(columns)} show?", "; ".join(columns)
        )
        for worker in range(len(away)):
            cells = {weekday_of(label): self.sheet.at(*spots[worker]) for label, spots in columns.items()}
            off = [
                day
                for day, value in cells.items()
                if label_key(value) in words.AWAY
                or (words.mark_of(value) not in words.NO | {"", "0"}) != are_worked
            ]
            away[worker] |= ~self._on(worker, [day for day in range(7) if day not in off], first)

    def _from_words(self, spots: dict[int, Spot], away: Bools) -> None:
        sheet, names, use = self.sheet, self.floor.workers.names, Places(self.values["use"])
        ends = {worker: end for worker, spot in spots.items() if (end := self._periods_away(spot))}
        if doubts := [worker for worker in ends if not use.has(cell_place(sheet, spots[worker]))]:
            places = "; ".join(cell_place(sheet, spots[worker]) for worker in doubts)
            said = listed((f"{names[at]} ({shown(sheet.at(*spots[at]))})" for at in doubts), most=4)
            present = choice("No: plan with them", skip=places)
            raise asking(
                sheet.error(*spots[doubts[0]], f"this speaks of being away. Is that so for {said}?"),
                choice("Yes: until the day given, or else for the whole plan", use=places),
                present,
                for_a_script=present,
            )
        for worker, end in ends.items():
            away[worker, :end] = True
            self.floor.notes.append(
                f"{sheet.name}: {names[worker]} is away, as {sheet.address(*spots[worker])} says."
            )

    def _periods_away(self, spot: Spot) -> int:
        periods = self.floor.days.periods
        remark = self.sheet.at(*spot)
        found = _UNTIL.search(text := words.unaccented(text_of(remark)[:200]))
        if words.mentions(remark, words.phrases("over")):
            # "Back from maternity on 3 March" is leave until then, and otherwise none.
            found = _BACK_ON.search(text) if words.mentions(remark, words.phrases("says_back")) else None
        with suppress(Unclear):
            if found and periods.dates and (end := date_of(found[2], periods.style, periods.dates[0])):
                is_back = found[1] not in words.phrases("until")
                return periods.per_day * sum(day < end if is_back else day <= end for day in periods.dates)
        return 0 if words.mentions(remark, words.phrases("over")) else len(periods.labels)


def _speaks_of_leave(remark: Value) -> bool:
    return words.mentions(remark, _AWAY) or label_key(remark) in words.AWAY - {
        "training",
        "course",
        "annual",
        "al",
    }
