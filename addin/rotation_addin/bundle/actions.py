"""What the bundle's scripts do."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from rotation_addin.bundle.launchers import FOLDER
from rotation_addin.bundle.settling import settle
from rotation_addin.doctor import faults
from rotation_addin.places import places
from rotation_core import cli
from rotation_core.cli import terminal
from rotation_core.errors import InputError, RotationError
from rotation_core.options import FIRST_DAYS, INPUT_SHEETS
from rotation_core.workbook.offline import proposal_for, read_on_file
from rotation_core.workbook.painting.saving import unused_name
from rotation_core.workbook.reading.grid.context import NoGridError
from rotation_core.workbook.reading.sheet_roles import has_a_schedule
from rotation_core.workbook.sources.cells import label_key
from rotation_core.workbook.sources.files import read_file

# Each command for a workbook that has a schedule: what it is for, and the end of its output's name.
_MENU = {
    "solve": ("Solve: make a new schedule for the same days", "schedule.xlsx"),
    "replan": ("Re-plan: mend the schedule after an absence, with few changes", "replan.xlsx"),
    "next": ("Next period: plan the days that follow", "next.xlsx"),
    "check": ("Check: see whether the schedule keeps the rules", "check.xlsx"),
    "print": ("Print: add pages for the wall, and a slip for each person", "print.xlsx"),
    "export": ("Export: write a calendar for each person", "export"),
    "inputs": ("More inputs: add a sheet, such as one for absences or rules", "inputs.xlsx"),
    "setup": ("Set up: see how the sheet was read, and mend that", "setup.xlsx"),
    "report": ("Report: who has borne which loads, and which skills will lapse", "report.xlsx"),
}


def perform(action: str, files: list[str]) -> int:
    if action == "install":
        return _install()
    if action == "selftest":
        return _selftest()
    if not files:
        raise InputError("Drag a workbook onto Solve.cmd, and let go.")
    return max(_work_on(Path(file)) for file in files)


def _install() -> int:
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local")
    home, where = local / "Programs" / FOLDER, places()
    print("Installing Job Rotation. This takes a minute or two.", flush=True)
    try:
        settle(Path(sys.executable).parent, home, where)
    except InputError as error:
        raise InputError(f"{error}\nNothing was changed.") from None
    found = faults(where)
    print(f"Installed in {home}", *(found or ["No faults found."]), sep="\n")
    if not found:
        print("Now open Excel. On the Job Rotation tab, press Floor example, then Solve.")
    print("You may delete the download: Solve.cmd and Uninstall.cmd are also in the folder named above.")
    return 1 if found else 0


def _selftest() -> int:
    report = unused_name(Path(tempfile.gettempdir()) / "rotation-selftest.txt")
    status = cli.main(["addin", "selftest", "-o", str(report)])
    _open(report)
    return status


def _work_on(source: Path) -> int:
    if not source.suffix and not source.exists():
        # Windows cuts the name at an & unless the path has a space in it.
        raise InputError(f"There is no file {source}. If its name or folder has an & in it, rename that.")
    offers = _offers(source)
    command = (
        _chosen(f"{source.name} has a schedule. What would you like to do?", offers) if offers else "solve"
    )
    flags = _days_for(source) if command == "solve" else []
    if command == "inputs":
        sheets = {title: f"{title}: {purpose}" for title, purpose in INPUT_SHEETS.items()}
        flags = ["--sheet", _chosen("Which sheet?", sheets)]
    output = unused_name(source.with_name(f"{source.stem}-{_MENU[command][1]}"))
    status = cli.main([command, str(source), "-o", str(output), *flags])
    if status == cli.BAD_INPUT and command == "solve" and _has_no_table(source):
        print("Say where the table is on the Setup sheet of the copy below. Then drag that onto Solve.cmd.")
        output = unused_name(source.with_name(f"{source.stem}-{_MENU['setup'][1]}"))
        cli.main(["setup", str(source), "-o", str(output)])
    _open(output)
    return status


def _has_no_table(source: Path) -> bool:
    with suppress(RotationError):
        proposal = read_on_file(source, {}, None)
        return isinstance(proposal.error, NoGridError) or any(one.is_open for one in proposal.questions)
    return False


def _offers(source: Path) -> dict[str, str]:
    """By command. There are none until there is a schedule, be it ours or a rota of their own."""
    offers = {command: offer for command, (offer, _) in _MENU.items()}
    # Whatever is wrong with the file, the command says it better.
    with suppress(RotationError):
        if has_a_schedule(book := read_file(source)):
            return offers
        plan = proposal_for(book, {}).plan
        if plan and plan.diary and plan.diary.diary.turns:
            del offers["next"]
            return offers | {"solve": "Solve: plan the next rota from this one"}
        if "schedule" in map(label_key, book.titles):
            return offers
    return {}


def _chosen(question: str, offers: dict[str, str]) -> str:
    commands = {str(number): command for number, command in enumerate(offers, start=1)}
    print(question)
    print(*(f"  {number}. {offers[command]}" for number, command in commands.items()), sep="\n")
    while True:
        try:
            answer = input("Type a number, or press Enter for 1: ").strip(" .") or "1"
        except (EOFError, OSError, RuntimeError):
            # With no keyboard, as from a scheduled task.
            answer = "1"
        if answer in commands:
            return commands[answer]


def _days_for(source: Path) -> list[str]:
    """At a terminal Setup asks how many days. Without one, there is nobody to ask and no flag to give."""
    if terminal.can_ask():
        return []
    plan = read_on_file(source, {}, None).plan
    return ["--days", str(FIRST_DAYS)] if plan and not plan.settings.values["days"] else []


def _open(path: Path) -> None:
    # Its name has been printed, in case no program opens such files.
    with suppress(OSError):
        if sys.platform == "win32" and path.exists():
            os.startfile(path)
