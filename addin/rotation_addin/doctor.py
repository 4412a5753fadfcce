"""Says what is wrong with an installation, and the cure."""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from rotation_addin import build, vba_project
from rotation_addin.places import Places

_INSTALL = (
    "Close Excel and install again: double-click Install.cmd or Install.command, "
    'or run "python run.py install".'
)
_PROBE = "from rotation_addin.excel import xw; import rotation_addin.macros; print(xw.__version__)"
# Defender's rule "Block all Office applications from creating child processes". 1 blocks; 6 warns.
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_RULE_IS_ON = re.compile(_CHILD_PROCESS_RULE + r"\}?=[16]\b", re.IGNORECASE)
_DEFENDER_KEYS = (
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager",
    r"SOFTWARE\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
)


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
                f'not work. "pip install --user" causes this. Delete the .venv folder if there is one. '
                f"{_INSTALL}"
            )
    if any(map(_RULE_IS_ON.search, _defender_settings())):
        found.append(
            "Microsoft Defender does not let Excel start other programs here, so the buttons and formulas "
            "may be refused. Drop your workbook on Solve.cmd instead, or ask your IT staff to exclude "
            f"{interpreter.parent} and Excel's start of cmd.exe from the rule {_CHILD_PROCESS_RULE}."
        )
    return found


def _defender_settings() -> list[str]:
    """Each as name=value. Group Policy gives a rule a value of its own, and Intune lists all in one."""
    settings: list[str] = []
    if sys.platform == "win32":
        import winreg

        for path in _DEFENDER_KEYS:
            with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path) as key:
                for at in range(winreg.QueryInfoKey(key)[1]):
                    name, value, _ = winreg.EnumValue(key, at)
                    settings.append(f"{name}={value}")
    return settings


def _xlwings_in(interpreter: Path) -> str | None:
    try:
        done = subprocess.run(
            [interpreter, "-P", "-B", "-c", _PROBE], capture_output=True, timeout=120, check=True
        )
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
