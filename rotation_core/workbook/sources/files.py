"""Open a file of any accepted kind, going by its content and not its name."""

from pathlib import Path

from rotation_core.errors import InputError
from rotation_core.workbook.sources.cells import Book
from rotation_core.workbook.sources.csv_file import read_csv
from rotation_core.workbook.sources.xlsx_file import read_xlsx

LARGEST_FILE = 100 * 2**20
_OLD_OFFICE = bytes.fromhex("d0cf11e0")


def read_file(path: Path, encoding: str | None = None) -> Book:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). If it is open elsewhere, close it."
        ) from None
    if len(content) > LARGEST_FILE:
        raise InputError(f"{path.name} is too large: the limit is 100 MB. Copy the plan to a new workbook.")
    if content.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content or path.suffix.lower() in (".xlsx", ".xlsm"):
            raise InputError(
                f"{path.name} has a password, or is an old .xls file under a new name. "
                "Open it in Excel and save a copy as .xlsx, without a password."
            )
        raise InputError(f"{path.name} is an old .xls file. Open it in Excel and save it as .xlsx.")
    if content.startswith(b"PK\x03\x04") or path.suffix.lower() in (".xlsx", ".xlsm"):
        return read_xlsx(path.name, content)
    return read_csv(path.name, content, encoding)
