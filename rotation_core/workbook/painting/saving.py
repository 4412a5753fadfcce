"""Files are written through a temporary one, so that a failure leaves nothing half-written."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from rotation_core.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    temporary = path.with_name(f".rotation-{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except PermissionError:
        raise InputError(
            f"{path} cannot be written. If it is open in Excel, close it there and try again."
        ) from None
    except OSError as error:
        cure = (
            "Free some space" if error.errno in (errno.ENOSPC, errno.EFBIG) else "Check its name and folder"
        )
        raise InputError(f"{path} cannot be written ({error.strerror}). {cure}.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def refuse_to_replace(source: Path, output: Path) -> None:
    """Through whatever links, and through folders that are yet to be made, as in new/../FILE."""
    for path in (output, output.resolve(), Path(os.path.normpath(output))):
        if path.exists() and path.samefile(source):
            raise InputError(
                f"The output would replace the input, {source.name}. Choose another output file."
            )


def new_workbook(path: Path) -> AbstractContextManager[BinaryIO]:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The output must be an .xlsx file, and {path.name} is not.")
    if path.exists() and path.with_name("~$" + path.name).exists():
        raise InputError(f"{path.name} is open in Excel. Close it, or choose another output file.")
    return replacing(path)


def write_file(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def unused_name(path: Path) -> Path:
    """A name that we chose never replaces a file, which may have been edited since."""
    suffix = path.suffix if path.suffix in (".xlsx", ".txt") else ""
    stem = path.name.removesuffix(suffix)
    names = (path.with_name(f"{stem}-{number}{suffix}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())
