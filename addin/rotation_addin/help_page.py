"""The guide that the Help button opens, made from the ribbon's tips and the formulas' own help."""

import inspect

from rotation_addin.functions import FUNCTIONS
from rotation_addin.ribbon import buttons
from rotation_core import __version__
from rotation_core.workbook.pages.page import BODY, HEADING, REMARK, TITLE, Page, Style

_STEPS = (
    "1. Open your last rota, a list of people and tasks, or a sheet of skills or costs. Or press New plan.",
    "2. Press Solve. Look over the Setup sheet, change what is wrong, and press Solve again.",
    "3. Set up brings that sheet back. More inputs adds a sheet for absences or rules.",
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
    page.add(["If a button does nothing, close Excel and install again. That names any fault."], REMARK)
    return page
