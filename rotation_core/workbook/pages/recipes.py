"""The manual's recipes for the Rules sheet, filled in with a plan's own names."""

from collections.abc import Mapping, Sequence, Set

from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS

Row = Mapping[str, object]

_WEEKEND = "every Sat and Sun"
# By words of its title, the trait that a recipe needs.
_NEEDS = {
    "Grant a wish": "weeks",
    "in a week": "weeks",
    "skill fresh": "weeks",
    "changes of job": "weeks",
    "a job": "tasks",
    "every skill": "tasks",
    "nights": "nights",
    "weekends": "weekends",
    "contract hours": "hours",
    "trainee": "crews",
    "apart": "crews",
    "with everyone": "crews",
    "chain of posts": "slots",
}


def recipes(
    workers: Sequence[str], tasks: Sequence[str], slots: Sequence[str] = (), traits: Set[str] | None = None
) -> dict[str, list[Row]]:
    """By what each is for. Those that make no sense in the plan are left out."""
    one, other, first, last = workers[0], workers[-1], tasks[0], tasks[-1]
    night = next((task for task in tasks if "night" in task.casefold()), last)
    day = "day" if slots else None
    found = {
        "Keep someone off a task": [_row("total", first, one, most=0)],
        "Grant a wish if it can be done, with prefer as its Strength": [
            _row("total", first, one, most=0, when="every Friday")
        ],
        "Limit the days worked in a week": [_row("total", "any", most=5 * max(len(slots), 1), per="week")],
        "Give a break after so many in a row": [_row("running", "any", most=3, per=day)],
        "Stay on a job for a while": [_row("running", "each task", least=2, per=day)],
        "Keep every skill fresh": [_row("total", "each task", least=1, per="week")],
        "Give a rest after nights": [_row("after", night, then=f"{night}, spare")],
        "Work whole weekends": [_row("after", "any", when="every Sat", then="any")],
        "Work two weekends in four": [_row("weeks", "any", most=2, per="any 4 weeks", when=_WEEKEND)],
        "Share weekends evenly": [_row("share", "any", most=1, when=_WEEKEND)],
        'Keep to contract hours, with a column "Load hours" on Tasks': [
            _row("load", "hours", one, 30, 40, per="week")
        ],
        "Keep a trainee beside a trainer": [_row("with", "any", other, then=one)],
        "Have two people serve on the same days": [_row("together", "any", f"{one}, {other}")],
        "Keep two people apart": [_row("meet", "any", one, most=0, then=other)],
        "Have everyone work with everyone": [_row("meet", "any", least=1)],
        "Ask a household only once in three": [_row("people", "any", f"{one}, {other}", most=1, per="any 3")],
    }
    if len(tasks) > 2:
        chain = ", ".join(tasks[:4])
        found["Follow a strict chain of posts"] = [_row("order", chain), _row("running", "each task", most=1)]
    if len(tasks) > 1:
        found["Limit the changes of job"] = [_row("moves", "any", most=2, per=day or "week")]
    if len(slots) > 2:
        hours = f"{slots[1]} to {slots[-2]}" if len(slots) > 3 else slots[1]
        found["Give one break within set hours"] = [
            _row("total", "spare", least=1, most=1, per="day", when=hours)
        ]
    return {
        title: rows
        for title, rows in found.items()
        if traits is None or all(trait in traits for words, trait in _NEEDS.items() if words in title)
    }


def _row(
    rule: str,
    task: str,
    who: str = "everyone",
    least: int | None = None,
    most: int | None = None,
    *,
    per: str | None = None,
    when: str | None = None,
    then: str | None = None,
) -> Row:
    return dict(zip(COLUMNS, (who, rule, task, least, most, per, when, then, "example"), strict=True))
