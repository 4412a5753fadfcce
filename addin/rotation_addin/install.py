"""Put the add-in where Excel finds it at start-up, take it out again, and say what is wrong with it."""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from rotation_addin import build, vba_project, xlwings_vba
from rotation_addin.places import Places
from rotation_core.errors import InputError
from rotation_core.workbook.painting.saving import write_file

# Other xlwings add-ins share the script, so it is removed only if we put it there.
_OUR_SCRIPT = "OUR SCRIPT"
_INSTALL = 'Close Excel and run "python run.py install" (or "rotation addin install").'
_PROBE = "import xlwings, rotation_addin.macros; print(xlwings.__version__)"


def install(places: Places) -> None:
    others = {"ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    script = places.script
    if script and (not script.exists() or places.read_settings().get(_OUR_SCRIPT) == script.name):
        others[_OUR_SCRIPT] = script.name
    # Not resolved: a virtual environment's Python is a link, and its target lacks our packages.
    settings = places.settings_text(Path(sys.executable), others)
    files = {places.addin: build.addin(), places.settings: settings}
    files |= {script: xlwings_vba.shipped_file(script.name)} if script else {}
    try:
        for path, content in files.items():
            write_file(path, content)
    except InputError as error:
        permission = " If the Mac asks whether the terminal may access data from other apps, allow it."
        raise InputError(f"{error}{permission * bool(script)}") from None


def uninstall(places: Places) -> list[Path]:
    """The files removed."""
    paths = [places.addin, places.settings]
    if places.script and (name := places.read_settings().get(_OUR_SCRIPT)):
        paths.append(places.script.with_name(Path(name).name))
    paths = [path for path in paths if path.exists()]
    for path in paths:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(
                f"{path} cannot be removed ({error.strerror}). Close Excel and try again."
            ) from None
    if not places.script:
        with suppress(OSError):
            places.settings.parent.rmdir()
    return paths


def faults(places: Places) -> list[str]:
    """Each thing that is wrong, with its cure."""
    if not places.addin.is_file():
        return [f"The add-in is not installed: there is no {places.addin}. {_INSTALL}"]
    if "LocalCache" in places.addin.resolve().parts:
        return [
            "This Python is from the Microsoft Store, which hides the add-in from Excel. Install Python from "
            'python.org, delete the .venv folder, and run "py run.py install".'
        ]
    interpreter = places.interpreter()
    if interpreter is None:
        return [f"No interpreter is recorded in {places.settings}. {_INSTALL}"]
    if not interpreter.is_file():
        return [f"The interpreter has moved: there is no {interpreter}. {_INSTALL}"]
    version = _xlwings_in(interpreter)
    if version is None:
        return [f"The interpreter {interpreter} cannot load Job Rotation. {_INSTALL}"]
    found = []
    built_for = _built_for(places.addin)
    if built_for is None:
        found.append(f"The add-in {places.addin} is damaged. {_INSTALL}")
    elif built_for != version:
        found.append(f"The add-in was built for xlwings {built_for}, but {version} is installed. {_INSTALL}")
    elif not _is_current(places.addin):
        found.append(f"The add-in was built by another version of Job Rotation. {_INSTALL}")
    if places.script:
        if not places.script.is_file():
            found.append(f"The script that starts Python is missing: {places.script}. {_INSTALL}")
        return found
    for dll in (f"xlwings{bits}-{version}.dll" for bits in (32, 64)):
        if not any((folder / dll).is_file() for folder in interpreter.parents[:2]):
            found.append(
                f"The DLL {dll} is missing from {interpreter.parent} and the folder above, so formulas will "
                'not work. "pip install --user" causes this. Delete the .venv folder if there is '
                "one, and run "
                '"python run.py install".'
            )
    return found


def _xlwings_in(interpreter: Path) -> str | None:
    try:
        done = subprocess.run([interpreter, "-P", "-c", _PROBE], capture_output=True, timeout=120, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.decode(errors="replace").strip()


def _built_for(addin: Path) -> str | None:
    try:
        text = vba_project.read_module(addin, "xlwingsCore")
    except Exception:  # A damaged file can trip anything in the library.
        return None
    found = re.search(r'XLWINGS_VERSION As String = "(.+?)"', text)
    return found[1] if found else None


def _is_current(addin: Path) -> bool:
    return addin.read_bytes() == build.addin()
