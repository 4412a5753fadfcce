"""Put the add-in where Excel finds it at start-up, and take it out again."""

from contextlib import suppress
from pathlib import Path

from rotation_addin import build, xlwings_vba
from rotation_addin.places import Places
from rotation_core.errors import InputError
from rotation_core.workbook.painting.saving import write_file

# Other xlwings add-ins share the script, so it is removed only if we put it there.
_OUR_SCRIPT = "OUR SCRIPT"


def install(places: Places, interpreter: Path, further: dict[Path, bytes] | None = None) -> None:
    """Writes all of its files and the `further` ones, or none."""
    others = {"ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    script = places.script
    if script and (not script.exists() or places.read_settings().get(_OUR_SCRIPT) == script.name):
        others[_OUR_SCRIPT] = script.name
    files = {places.addin: build.addin(), places.settings: places.settings_text(interpreter, others)}
    if script:
        files[script] = xlwings_vba.shipped_file(script.name)
    try:
        _write_all(files | (further or {}))
    except InputError as error:
        if not script:
            raise
        raise InputError(
            f"{error} If the Mac asks whether Terminal may access other apps' data, allow it."
        ) from None


def _write_all(files: dict[Path, bytes]) -> None:
    replaced: dict[Path, bytes | None] = {}
    try:
        for path, content in files.items():
            before = None
            with suppress(OSError):
                before = path.read_bytes()
            write_file(path, content)
            replaced[path] = before
    except BaseException:
        for path, before in replaced.items():
            with suppress(OSError, InputError):
                if before is None:
                    path.unlink()
                else:
                    write_file(path, before)
        raise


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
