"""Small workbooks for tests."""

import json

import openpyxl

from rotation_core.cli import main
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.cells import book_of, sheet_of

GRID = [["Worker", "Cut", "Weld", "Pack"], ["Ana", 1, 5, 9], ["Ben", 6, 2, 7], ["Cy", 8, 4, 3]]


def plan_of(overrides=None, /, **sheets):
    return read_plan(
        book_of(*(sheet_of(name.replace("_", " "), rows) for name, rows in sheets.items())), overrides
    )


def write_xlsx(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def values_of(path, title):
    return [list(row) for row in openpyxl.load_workbook(path)[title].iter_rows(values_only=True)]


def text_of_sheet(path, title):
    return " ".join(str(cell).strip() for row in values_of(path, title) for cell in row if cell is not None)


def edit(path, title, **cells):
    workbook = openpyxl.load_workbook(path)
    sheet = workbook[title] if title in workbook else workbook.create_sheet(title)
    for address, value in cells.items():
        sheet[address] = value
    workbook.save(path)


def rotation(capsys, *arguments):
    """The command's exit status, its JSON if any, and its messages."""
    status = main([str(argument) for argument in arguments])
    output, messages = capsys.readouterr()
    return status, json.loads(output) if output.startswith("{") else output, messages


_ROTAS = """rota_duties_down.xlsx rota_dates_down.xlsx rota_people_down_shifts.xlsx rota_hours_and_role.xlsx
rota_start_finish.xlsx rota_whose_turn.xlsx rota_list.csv rota_date_and_name.csv rota_weekday_names.xlsx"""
ROTAS = _ROTAS.split()
