"""Dates of expiry that stand beside the levels of a matrix."""

from rotation_core.workbook.layout.ranges import covering
from rotation_core.workbook.layout.words import NOTHING, UNJUDGED, Words
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.grid.lines.facts import Lines
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.sources.cells import Spot, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date

_ALL_SKILLS = "all skills"


def take_expiry(grid: Grid, workers: Lines, jobs: Lines, said: Words, skip: Places) -> None:
    """Each task may have a line of them, or each person, or there may be one line for all the tasks."""
    for lines, others in ((jobs, workers), (workers, jobs)):
        side, owners = lines.side, list(lines.kept)
        labels = _labels_of_expiry(lines, min(others.kept), skip)
        for line, label in labels.items():
            spots = [side.spot(line, at) for at in others.kept]
            if not any(looks_like_a_date(side.sheet.at(*spot)) for spot in spots) and len(labels) == 1:
                continue
            named = [
                at for at in owners if set(words.plain_words(lines.kept[at])) <= set(words.plain_words(label))
            ]
            before = (
                [at for at in owners if line - 3 <= at < line][-1:]
                if len(labels) > 1 or len(owners) == 1
                else []
            )
            owned = sorted(named, key=lambda at: len(lines.kept[at]))[-1:] or before
            if not owned and lines is jobs and _is_for_all(grid, label, spots[0], said):
                owned = owners
            for owner in map(owners.index, owned):
                pairs = ((at, owner) if lines is jobs else (owner, at) for at in range(len(spots)))
                grid.expiry_spots.update(zip(pairs, spots, strict=True))
    grid.also += covering(set(grid.expiry_spots.values()))
    grid.remarks = [one for one in grid.remarks if one[1][0] not in grid.expiry_spots.values()]


def _labels_of_expiry(lines: Lines, first_across: int, skip: Places) -> dict[int, str]:
    side, found = lines.side, {}
    for line in range(max(min(lines.kept) - 4, 0), max(lines.kept) + 5):
        labels = (text_of(side.at(line, at)) for at in range(max(side.named_by - 1, 0), first_across))
        label = " ".join(one for one in labels if one and not skip.has(one))
        if line not in lines.kept and len(label) < 60 and words.mentions(label, words.EXPIRY):
            found[line] = label
    return found


def _is_for_all(grid: Grid, label: str, spot: Spot, said: Words) -> bool:
    if label in said:
        grid.unjudged += [(label, spot)] if said.says(label, UNJUDGED) else []
        return not said.says(label, NOTHING) and not said.says(label, UNJUDGED)
    none = choice("None of them", **meaning(label, NOTHING))
    later = choice("I do not know yet: plan without it, and warn", **meaning(label, UNJUDGED))
    every = choice("All of that person's skills", **meaning(label, f"= {_ALL_SKILLS}"))
    doubt = grid.sheet.error(*spot, f"which skills lapse on the date under {shown(label)}?")
    raise asking(doubt, every, none, later, for_a_script=later, is_slip=True)
