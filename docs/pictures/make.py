"""Draws the manual's pictures from the product's own workbooks, with LibreOffice, poppler and Pillow."""

import csv
import datetime as dt
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from PIL import Image, ImageChops, ImageDraw, ImageOps

from rotation_core.cli import main
from rotation_core.workbook.pages.inputs import grid_page, list_page, settings_pages
from rotation_core.workbook.painting.xlsx import save_pages

HERE = Path(__file__).resolve().parent
TEMPLATES = HERE.parents[1] / "workbook_templates"
MARGIN = 24


def printed(write, dpi=110):
    """The pages of the workbook that `write` saves, without their headers, footers and margins."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "out.xlsx"))
        for step in ("soffice --headless --convert-to pdf out.xlsx", f"pdftoppm -png -r {dpi} out.pdf page"):
            subprocess.run(step.split(), cwd=folder, check=True, capture_output=True)
        sheets = [Image.open(path).convert("RGB") for path in sorted(Path(folder).glob("page*"))]
    return [body_of(trimmed(sheet)) for sheet in sheets]


def body_of(page):
    """Without its first and last lines of print."""
    blank = np.flatnonzero((np.asarray(page) == 255).all(axis=(1, 2)))
    return trimmed(page.crop((0, blank[0], page.width, blank[-1])))


def run(*command):
    assert main(list(map(str, command))) == 0


def pages(*command, dpi=110):
    return printed(lambda path: run(*command, "-o", path), dpi)


def scaled(picture, height):
    return picture.resize((picture.width * height // picture.height, height), Image.LANCZOS)


def setup(folder):
    rows = [["Skills matrix", "Cut", "Weld", "Pack", "Total"], ["Ana", 4, 1, 3, 8], ["Ben", 2, 4, 3, 9]]
    rows += [["Chen", 3, 3, 1, 7], ["Dara", 0, 2, 4, 6], ["Eli", 3, 0, 4, 7]]
    with (path := folder / "Line 2.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return pages("setup", path, "--start-date", "2027-01-04")[0]


def old_rota(folder):
    """A made-up rota, kept as people keep theirs. Ana has far more than her share."""
    weeks = [
        ["Ana", "Ben, Chen", "Dara"],
        ["Ana", "Eli, Femi", "Ben"],
        ["Gus", "Ana, Chen", "Dara"],
        ["Eli", "Ana, Hana", "Femi"],
        ["Ana", "Ben, Dara", "Chen"],
        ["Hana", "Ana, Gus", "Ben"],
    ]
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Rota"
    sheet.append(["Saturday market"])
    sheet.append(["Date", "Open up", "Stall", "Cash up"])
    for week, names in enumerate(weeks):
        sheet.append([dt.date(2026, 11, 7) + dt.timedelta(weeks=week), *names])
    for row in sheet.iter_rows(min_row=2):
        row[0].number_format = "ddd d mmm"
        for cell in row:
            cell.border, cell.alignment = Border(*[Side("thin", "6B8E4E")] * 4), Alignment("left")
            cell.font = Font("Cambria", 11, bold=cell.row == 2)
            if cell.row == 2 or cell.column == 1:
                cell.fill = PatternFill("solid", fgColor="C5DDA8" if cell.row == 2 else "F4F1DE")
            sheet.column_dimensions[cell.column_letter].width = 13
    sheet["A1"].font = Font("Cambria", 16, bold=True, italic=True, color="3F6B21")
    sheet.oddHeader.left.text = sheet.oddFooter.left.text = "Market"
    book.save(path := folder / "Market.xlsx")
    return path


def rota_in_and_out(folder):
    old = old_rota(folder)
    before = printed(lambda path: path.write_bytes(old.read_bytes()), dpi=130)[0]
    after = pages("solve", old, dpi=130)[0]
    return joined(before, arrow(before.height), after, across=True)


def arrow(height):
    picture, middle = Image.new("RGB", (60, height), "white"), height // 2
    corners = [(0, -8), (32, -8), (32, -22), (59, 0), (32, 22), (32, 8), (0, 8)]
    ImageDraw.Draw(picture).polygon([(x, middle + y) for x, y in corners], "#1F3864")
    return picture


def thin_crew(folder):
    skills = ("xx...", "x...x", "..xx.", "x...x", "....x", "..x.x", "x...x", "...xx")
    marks = [["✓" if mark == "x" else None for mark in row] for row in skills]
    names = ("Ana", "Ben", "Chen", "Dara", "Eli", "Femi", "Gus", "Hana")
    grid = grid_page("Skills", names, ("Cut", "Weld", "Paint", "Inspect", "Pack"), marks)
    absences = list_page("Absences", [("Ben", 3), ("Hana", 8, 10), ("Ana", 9)])
    save_pages([grid, absences, *settings_pages({"days": 10})], path := folder / "crew.xlsx")
    return path


def wall(folder):
    run("solve", TEMPLATES / "strain.xlsx", "--days", 5, "-o", week := folder / "Line 2.xlsx")
    printouts = pages("print", week)
    return joined(*(scaled(printouts[at], 420) for at in (0, 5)), across=True), printouts[8]


def report(folder):
    run("solve", TEMPLATES / "shop-floor.xlsx", "-o", first := folder / "first.xlsx")
    run("next", first, "-o", second := folder / "second.xlsx")
    return pages("report", second)[0]


def trimmed(picture, height=None):
    picture = picture.crop((0, 0, picture.width, height or picture.height))
    return picture.crop(ImageChops.invert(picture).getbbox())


def joined(*pictures, across):
    widths, heights = zip(*(picture.size for picture in pictures), strict=True)
    gaps = MARGIN * (len(pictures) - 1)
    size = (sum(widths) + gaps, max(heights)) if across else (max(widths), sum(heights) + gaps)
    result, at = Image.new("RGB", size, "white"), 0
    for picture in pictures:
        result.paste(picture, (at, 0) if across else (0, at))
        at += MARGIN + (picture.width if across else picture.height)
    return result


def save(name, picture):
    ImageOps.expand(picture, MARGIN // 2, "white").save(HERE / f"{name}.png", optimize=True)


schedule, _, summary, trade_off, *_ = pages("demo")
save("demo", joined(schedule, scaled(trimmed(summary, 612), schedule.height), across=True))
save("shop-floor", pages("solve", TEMPLATES / "shop-floor.xlsx")[0])
save("charts", joined(trade_off, pages("solve", TEMPLATES / "noise.xlsx")[3], across=True))
save("study", trimmed(pages("study")[-1], 312))
with tempfile.TemporaryDirectory() as scratch:
    save("rota", rota_in_and_out(Path(scratch)))
    save("as-read", pages("setup", old_rota(Path(scratch)))[1])
    save("setup", setup(Path(scratch)))
    save("training", pages("train", thin_crew(Path(scratch)))[0])
    save("report", report(Path(scratch)))
    handouts, week = wall(Path(scratch))
    save("wall", joined(week, handouts, across=False))
