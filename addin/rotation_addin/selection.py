"""A grid that the user has selected on a sheet of their own. A defined name remembers it."""

from rotation_addin.live_book import LiveBook
from rotation_addin.live_source import area_of
from rotation_core.workbook.ownership import GRID_NAME
from rotation_core.workbook.pages.page import name_formula
from rotation_core.workbook.reading.grid.headers import NoGridError
from rotation_core.workbook.reading.plan import Plan, read_plan
from rotation_core.workbook.reading.sheet_roles import role_of


def read_live_plan(live: LiveBook) -> Plan:
    selection, names = live.book.app.selection, live.cells.names
    title = selection.sheet.name if selection is not None else ""
    if role_of(title) in ("Costs", "Scores"):
        # A press on this sheet means its grid, whatever was selected before.
        names.pop(GRID_NAME, None)
        live.set_name(GRID_NAME, None)
    is_own_sheet = title and not role_of(title) and title not in {tag.title for tag in live.tags}
    if is_own_sheet and min(selection.shape) > 1 and "," not in selection.address:
        formula = name_formula(title, area_of(selection))
        try:
            plan = read_plan(live.cells, {"grid": formula})
        except NoGridError:
            # A few cells left selected by chance.
            return read_plan(live.cells)
        names[GRID_NAME] = formula
        live.set_name(GRID_NAME, formula)
        return plan
    return read_plan(live.cells)
