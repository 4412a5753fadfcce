"""The parts that result pages are made of."""

import math
import textwrap
from collections.abc import Iterable
from itertools import pairwise

from rotation_core.rules.rule_set import Rules, described, rules_in_force
from rotation_core.words import counted, listed
from rotation_core.workbook.pages.page import HEADING, Chart, Page, Style
from rotation_core.workbook.sources.cells import Area, Sheet

Fact = tuple[str, object, Style | None]

ORANGE = "E07B00"
LINE_LENGTH = 105
_MOST_LINES = 300


def limits_in_words(rules: Rules) -> str:
    limits = [described(rules, name) for name in rules_in_force(rules)]
    limits += [f"Cycle = {rules.cycle}"] * bool(rules.cycle) + [counted(len(rules.rows), "rule")] * bool(
        rules.rows
    )
    return listed(limits, most=12) or "none"


def amount_style(values: Iterable[float]) -> Style:
    finite = [value for value in values if math.isfinite(value)]
    if all(float(value).is_integer() for value in finite):
        return Style(number_format="#,##0")
    return Style(number_format="#,##0.00" if max(map(abs, finite)) >= 1 else "0.0000")


def add_lines(page: Page, heading: str, lines: list[str], style: Style | None = None) -> None:
    """Sentences down the first column, broken so that they fit a printed page.

    One that repeats stands once.
    """
    lines = list(dict.fromkeys(lines))
    if not lines:
        return
    page.add()
    page.add([heading], HEADING)
    top = len(page.rows)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES:,} more."]
    for line in lines:
        for part in textwrap.wrap(line, LINE_LENGTH, subsequent_indent="    "):
            page.add([part])
    if style:
        page.styles.append((Area(top, 0, len(page.rows) - 1, 0), style))


def add_facts(page: Page, facts: list[Fact]) -> None:
    top = len(page.rows)
    for label, value, style in facts:
        at = page.add([label, value])
        if style:
            page.styles.append((Area(at, 1, at, 1), style))
    page.styles += [(Area(top, 0, at, 0), Style(bold=True)), (Area(top, 1, at, 1), Style(align="left"))]


def leave_room_for_chart(page: Page) -> tuple[int, int]:
    anchor = len(page.rows) + 1, 0
    for _ in range(Chart.rows + 2):
        page.add()
    return anchor


def charts_on(sheet: Sheet) -> int:
    """How many charts a result was drawn with, going by the room that it left for them."""
    return sum(below - above > Chart.rows for above, below in pairwise(sheet.rows))
