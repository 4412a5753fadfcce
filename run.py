"""Runs Job Rotation from this folder, in an environment of its own that it sets up on first use.

python run.py demo         solve a small example and write its workbook
python run.py install      put the add-in into Excel (also: doctor, selftest, uninstall)
python run.py test         run the tests; further arguments go to pytest
python run.py solve FILE   and any other command of `rotation`; see python run.py --help
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
if sys.platform == "darwin":
    # iCloud marks all under a .venv in Desktop or Documents as hidden, and Python skips hidden .pth files.
    _FOLDER_ID = hashlib.sha256(os.fsencode(ROOT)).hexdigest()[:8]
    ENVIRONMENT = Path.home() / "Library/Application Support/Job Rotation" / _FOLDER_ID
else:
    ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "job-rotation.stamp"
OLDEST_PYTHON = (3, 11)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Job Rotation needs Python 3.11 or later. Get it from https://www.python.org/downloads/")
    if not arguments:
        print(__doc__)
        return 0
    command, *rest = arguments
    set_up(with_tests=command == "test")
    if command == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *rest], cwd=ROOT)
    group = ["addin"] if command in ("install", "uninstall", "doctor", "selftest") else []
    return subprocess.call([PYTHON, "-m", "rotation_core", *group, *arguments])


def set_up(with_tests: bool) -> None:
    """Does nothing unless the folder has moved, the dependencies have changed, or Python has gone."""
    state = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    done = STAMP.read_text().split() if STAMP.is_file() else []
    works = succeeds(PYTHON, "-c", "import pip")
    if works and state in done and (not with_tests or "test" in done):
        return
    print("Setting up. This needs the internet, and takes a minute or two.", file=sys.stderr)
    if not works and not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit(
            f"{ENVIRONMENT} could not be made. Move this folder to one that you may write to. "
            'On Debian or Ubuntu, run "sudo apt install python3-venv" first.'
        )
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([PYTHON, *install, ".[test]" if with_tests else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. Check the connection, close Excel, and try again.")
    for pointer in ENVIRONMENT.glob("Lib/site-packages/*job_rotation*.pth"):
        make_relative(pointer)
    STAMP.write_text(f"{state} test" if with_tests else state)


def make_relative(pointer: Path) -> None:
    """On Windows, Python 3.11 reads this UTF-8 file in the system's code page, and so misreads an accent."""
    folders = pointer.read_text("utf-8").splitlines()
    pointer.write_text(
        "".join(f"{os.path.relpath(pointer.parent / one, pointer.parent)}\n" for one in folders)
    )


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
