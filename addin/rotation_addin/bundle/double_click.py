"""What the bundle's scripts do. Each runs this module with its own name."""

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
from rotation_core.errors import InputError
from rotation_core.options import FIRST_DAYS
from rotation_core.workbook.offline import read_on_file
from rotation_core.workbook.painting.saving import unused_name


def main(arguments: list[str]) -> int:
    action, *files = arguments
    try:
        if action == "install":
            return _install()
        if action == "selftest":
            return _selftest()
        if not files:
            raise InputError("Drag a workbook onto Solve.cmd, and let go.")
        return max(_solve(Path(file)) for file in files)
    except InputError as error:
        print(error, file=sys.stderr)
        return cli.BAD_INPUT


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


def _solve(source: Path) -> int:
    output = unused_name(source.with_name(f"{source.stem}-schedule.xlsx"))
    status = cli.main(["solve", str(source), "-o", str(output), *_days_for(source)])
    _open(output)
    return status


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


if __name__ == "__main__":
    cli.run(lambda: main(sys.argv[1:]))
