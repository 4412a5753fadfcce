"""The study's workbook: our figures beside the published ones, then a page of charts for each figure."""

from collections.abc import Callable
from functools import partial

from rotation_core.analysis import study
from rotation_core.analysis.study import DAYS, EXPERIMENTS, FAMILIES, Experiment, Finding
from rotation_core.rules.rule_set import described, rules_in_force
from rotation_core.words import listed
from rotation_core.workbook.pages.page import (
    ACCENT,
    HEADING,
    PERCENT,
    REMARK,
    TITLE,
    Chart,
    Page,
    Series,
    Style,
)
from rotation_core.workbook.pages.sections import ORANGE

_CHART_ROWS = 16
_COLUMNS = {
    "Figure": 8,
    "Experiment": 34,
    "Published": 24,
    "Tables": 30,
    "Mean cost": 9,
    "Deviation": 10,
    "Heuristic": 10,
    "Its lowest": 9,
    "Its highest": 9,
    "Its worst day": 9,
    "Optimum": 10,
    "Optimum missed": 10,
    "Dead ends": 8,
    "All proven": 8,
}


def study_pages(progress: Callable[[str], None] | None, n_tables: int = study.TABLES) -> list[Page]:
    def report(experiment: Experiment, family: str, done: int) -> None:
        if progress:
            progress(f"Figure {experiment.figure}. {family}: table {done + 1} of {n_tables}")

    findings = {
        one: {family: study.run(one, family, n_tables, partial(report, one, family)) for family in FAMILIES}
        for one in EXPERIMENTS
    }
    return [_overview(findings, n_tables), *(_figure(one, found) for one, found in findings.items())]


def _name(experiment: Experiment) -> str:
    limits = listed(described(experiment.rules, name) for name in rules_in_force(experiment.rules))
    return "{} × {}, {}".format(*experiment.shape, limits)


def _overview(findings: dict[Experiment, dict[str, Finding]], n_tables: int) -> Page:
    page = Page("Study", widths=list(map(float, _COLUMNS.values())))
    page.add(["The experiments of Bhadury and Radovilsky (2006), run again"], TITLE)
    page.add(
        [f"Average penalty after {DAYS} days, over {n_tables} seeded tables of workers × tasks."], REMARK
    )
    page.add()
    rows = []
    for experiment, by_family in findings.items():
        for family, found in by_family.items():
            paper, best = found.heuristic[:, -1], found.optimum[:, -1]
            rows.append([
                *(experiment.figure, _name(experiment), experiment.published, family),
                *(found.tables.mean(), found.tables.std()),
                *(paper.mean(), paper.min(), paper.max(), found.daily.max(axis=1).mean(), best.mean()),
                *((paper > best + 1e-9).sum(), n_tables - len(paper), "yes" if found.proven else "no"),
            ])  # fmt: skip
    table = page.add_table(list(_COLUMNS), rows)
    page.style_columns(table, 4, 5, Style(number_format="0.0"))
    page.style_columns(table, 6, 10, PERCENT)
    return page


def _figure(experiment: Experiment, by_family: dict[str, Finding]) -> Page:
    page = Page(
        f"Figure {experiment.figure}", widths=[9.0, 12.0, 12.0, 16.0, 2.0, *[14.0] * 6], is_wide=False
    )
    page.add([f"Figure {experiment.figure}: {_name(experiment)}"], TITLE)
    page.add([f"Published, after {DAYS} days: {experiment.published}."], REMARK)
    page.add(["The optimum at each day is that of a plan that ends on that day."], REMARK)
    series = Series("curve", ORANGE), Series("curve", ACCENT)
    for family, found in by_family.items():
        page.add()
        top = page.add([family], HEADING)
        means = (part.mean(axis=0) for part in (found.heuristic, found.optimum, found.daily))
        header = ["Day", "Heuristic", "Optimum", "Heuristic's day"]
        table = page.add_table(header, zip(map(str, range(1, DAYS + 1)), *means, strict=True))
        page.style_columns(table, 1, 3, PERCENT)
        data, measure = table._replace(right=2), "Running average penalty"
        page.charts.append(
            Chart(family, "Day", measure, data, series, (top, 5), "0%", width=440, rows=_CHART_ROWS)
        )
        page.rows += [[] for _ in range(top + _CHART_ROWS - len(page.rows))]
    return page
