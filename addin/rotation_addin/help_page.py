"""The guide that the Help button opens, made from the ribbon's tips and the formulas' own help."""

import inspect

from rotation_addin.functions import FUNCTIONS
from rotation_addin.ribbon import buttons
from rotation_core import __version__
from rotation_core.workbook.pages.page import BODY, HEADING, REMARK, TITLE, Page, Style

_STEPS = (
    "1. Press New plan. On the Costs sheet, type your workers down the side and your tasks across the top.",
    "2. Fill in what a day of each worker on each task costs. With no costs, rename the sheet Skills and "
    "mark who is qualified.",
    "3. On the Settings sheet, give the number of days and any limits. Then press Solve.",
)


def help_page() -> Page:
    page, left = Page("Help", widths=[72, 100]), Style(align="left").over(BODY)
    page.add([f"Job Rotation {__version__}"], TITLE)
    for step in _STEPS:
        page.add([step])
    page.add()
    page.add(["Buttons"], HEADING)
    page.add_table(["Button", "What it does"], ((one.label, one.tip) for one in buttons()), left)
    page.add()
    page.add(["Formulas (Windows only)"], HEADING)
    rows = []
    for function in FUNCTIONS:
        parameters = inspect.signature(function).parameters
        names = (name if one.default is one.empty else f"[{name}]" for name, one in parameters.items())
        rows.append((f"{function.__name__}({', '.join(names)})", function.__doc__))
    page.add_table(["Formula", "What it gives"], rows, left)
    page.add()
    page.add(['If a button does nothing, run "python run.py doctor" in the Job Rotation folder.'], REMARK)
    return page
