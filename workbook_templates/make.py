"""Writes the templates in this folder again: python workbook_templates/make.py"""

from pathlib import Path

from rotation_core.workbook.pages.templates import TEMPLATES
from rotation_core.workbook.painting.xlsx import save_pages

for name, pages in TEMPLATES.items():
    save_pages(pages(), Path(__file__).with_name(f"{name}.xlsx"))
