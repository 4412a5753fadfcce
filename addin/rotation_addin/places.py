"""Where Excel and xlwings look for things on Windows and Mac, and the form of the settings file."""

import csv
import locale
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from rotation_addin import xlwings_vba
from rotation_addin.build import ADDIN
from rotation_addin.xlwings_vba import PROJECT
from rotation_core.errors import InputError

_MAC_STARTUP = "Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"


@dataclass(frozen=True)
class Places:
    """`script` is the AppleScript through which Excel for Mac starts Python, and None on Windows."""

    addin: Path
    settings: Path
    script: Path | None

    @property
    def interpreter_key(self) -> str:
        return "INTERPRETER_MAC" if self.script else "INTERPRETER_WIN"

    def read_settings(self) -> dict[str, str]:
        if not self.settings.is_file():
            return {}
        lines = self.settings.read_text(locale.getencoding(), "replace").splitlines()
        return {row[0]: row[1] for row in csv.reader(lines) if len(row) == 2}

    def settings_text(self, interpreter: Path, others: dict[str, str]) -> bytes:
        """VBA reads the file in the system's code page, and on Mac hands the path to a shell as it is."""
        path = _shell_word(interpreter) if self.script else str(interpreter)
        end = "\n" if self.script else "\r\n"
        text = "".join(
            f'"{key}","{value}"{end}' for key, value in {self.interpreter_key: path, **others}.items()
        )
        try:
            return text.encode(locale.getencoding())
        except UnicodeEncodeError:
            raise InputError(
                f"Excel cannot read some letters in the path {interpreter}. "
                r"Move the Job Rotation folder to a plain one, such as C:\JobRotation, and install again. "
                "If the letters are in your user name, drop your workbooks on Solve.cmd instead."
            ) from None

    def interpreter(self) -> Path | None:
        word = self.read_settings().get(self.interpreter_key)
        if word and word.startswith("$'"):
            return Path(
                os.fsdecode(word[2:-1].encode().decode("unicode_escape").encode("latin-1", "replace"))
            )
        return Path(word) if word else None


def places() -> Places:
    platform: str = sys.platform
    if platform == "win32":
        home = Path(os.environ.get("USERPROFILE") or Path.home())
        roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
        return Places(roaming / "Microsoft/Excel/XLSTART" / ADDIN, home / f".{PROJECT}/{PROJECT}.conf", None)
    if platform == "darwin":
        library = Path.home() / "Library"
        return Places(
            library / _MAC_STARTUP / ADDIN,
            library / f"Containers/com.microsoft.Excel/Data/{PROJECT}.conf",
            library / f"Application Scripts/com.microsoft.Excel/xlwings-{xlwings_vba.version()}.applescript",
        )
    raise InputError(
        "The add-in needs Excel, on Windows or Mac. The offline commands do the same work here: "
        '"rotation template plan.xlsx", then "rotation solve plan.xlsx".'
    )


def _shell_word(path: Path) -> str:
    """In ASCII, so that no code page can spoil it."""
    raw = os.fsencode(path)
    escaped = re.sub(rb"[^\w/.+@ -]", lambda found: b"\\x%02x" % found[0][0], raw).decode()
    return escaped if re.fullmatch(rb"[\w/.+@-]+", raw) else f"$'{escaped}'"
