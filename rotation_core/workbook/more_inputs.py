"""The optional input sheets that a workbook lacks, with its own people and tasks on them."""

from collections.abc import Sequence

from rotation_core.workbook.pages.inputs import settings_pages
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.templates import optional_pages
from rotation_core.workbook.pages.traits import traits_of
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.reading.sheets.rule_columns import holds_rules
from rotation_core.workbook.sources.cells import label_key


def missing_inputs(plan: Plan, titles: Sequence[str] = ()) -> list[Page]:
    """Those of `titles`, with only what can apply to the plan. With none, all that there are."""
    book, traits = plan.book, traits_of(plan) if titles else None
    needless = {*map(role_of, book.titles), *plan.tables.grids}
    if any(holds_rules(book.load(title)) for title in book.titles if label_key(title) == "rules"):
        needless.add("Rules")
    # Someone's own sheet called Rules may hold prose. Ours then goes beside it.
    taken = {title.casefold() for title in book.titles} - {"rules"}
    if len(plan.grid.tasks) == 1 and not titles:
        needless |= {"Skills", "Moves"}
    pages = [
        *settings_pages({}, traits),
        *optional_pages(plan.grid.workers.names, plan.grid.tasks.names, plan.periods.slots, traits),
    ]
    pages = [page for page in pages if page.title in titles or not titles]
    return [page for page in pages if page.title not in needless and page.title.casefold() not in taken]
