"""The columns of a Rules sheet, by which one is known."""

from rotation_core.rules.kinds import KINDS
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.sources.cells import Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import suggestion

COLUMNS = ("Who", "Rule", "Task", "At least", "At most", "Per", "When", "With", "Strength")
RULE_FIELDS = {label: frozenset([label_key(label)]) for label in COLUMNS}
RULE_FIELDS |= {"Who": words.WORKER - {"people"}, "Task": words.set_of("task tasks")}
RULE_FIELDS |= {
    "At least": words.set_of("atleast min minimum"),
    "At most": words.set_of("atmost max maximum"),
}


def holds_rules(sheet: Sheet) -> bool:
    """As against someone's own sheet of that name, which holds prose."""
    records = find_records(sheet, RULE_FIELDS, "Rule", least=2)
    if records is None:
        return False
    cells = [text_of(sheet.at(row, records.columns["Rule"])) for row in records.rows]
    labels = {label_key(sheet.at(records.header, at)) for at in records.columns.values()}
    if labels & {"atleast", "atmost"} or any(label_key(cell) in KINDS for cell in cells):
        return True
    is_misspelt = any(suggestion(label_key(cell), {one: one for one in KINDS}, 0.75) for cell in cells[:50])
    return len(labels) > 2 and (is_misspelt or not cells or len(labels) > 5)
