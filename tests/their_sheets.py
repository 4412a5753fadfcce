"""Rotas as people keep them, with titles, colours and formulas."""

import datetime as dt

import openpyxl
from openpyxl.styles import Font, PatternFill

NAMES = ["Ines", "Kwame", "Tuva", "Zoran", "Mirela", "Oskar"]
SUNDAYS = [dt.datetime(2026, 10, 4) + dt.timedelta(weeks=week) for week in range(13)]


def church_rota(path):
    """Dates down, a row for each month's name, and a tally of turns beside it."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Autumn"
    for row in (["Hall rota, October to December 2026"], [], ["Date", "Door", "Tea", "Notes"]):
        sheet.append(row)
    sheet["A1"].font = Font(name="Georgia", size=18, bold=True)
    sheet.merge_cells("A1:D1")
    for at, day in enumerate(SUNDAYS):
        if day.day <= 7:
            sheet.append([f"{day:%B}"])
            sheet.cell(sheet.max_row, 1).fill = PatternFill("solid", fgColor="DDCCEE")
            sheet.merge_cells(f"A{sheet.max_row}:D{sheet.max_row}")
        first, second, third = (NAMES[(at + step) % 6] for step in (0, 1, 3))
        sheet.append([day, f"{first} & {second}", third, "Harvest" if at == 1 else None])
        sheet.cell(sheet.max_row, 1).number_format = "d mmm"
    sheet["A21"] = "Swap among yourselves"
    for row, name in enumerate(NAMES, 4):
        sheet[f"F{row}"], sheet[f"G{row}"] = name, f'=COUNTIF($B$5:$C$19,"*"&F{row}&"*")'
    sheet.column_dimensions["B"].width = 30
    sheet.page_setup.orientation, sheet.print_area = "landscape", "A1:G21"
    book.save(path)
    return path


def ward_rota(path):
    """People down, January across, coloured codes, and totals both ways."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "January"
    sheet.append(["Ward 3, January 2027"])
    sheet.append(["Name", *range(1, 32), "Nights"])
    colours = {"D": "FFFF99", "N": "99CCFF"}
    for row, name in enumerate(NAMES, 3):
        codes = (["D", "D", "N", "off", "off", "off"][(row + day) % 6] for day in range(31))
        sheet.append([name, *codes, f'=COUNTIF(B{row}:AF{row},"N")'])
        sheet.cell(row, 1).font = Font(bold=True)
        for cell in (cell for cell in sheet[row] if cell.value in colours):
            cell.fill = PatternFill("solid", fgColor=colours[cell.value])
    letters = [cell.column_letter for cell in sheet[2][1:32]]
    sheet.append(["Total", *(f'=COUNTIF({letter}3:{letter}8,"D")' for letter in letters)])
    book.save(path)
    return path
