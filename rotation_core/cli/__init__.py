"""The `rotation` command. Heavy libraries load only once the arguments are known to need them."""

import gc
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from rotation_core.cli.arguments import build_parser
from rotation_core.cli.blocked import cannot_load
from rotation_core.errors import InputError, RotationError

DONE, VIOLATIONS, BAD_INPUT, NO_SCHEDULE, INTERRUPTED = 0, 1, 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    try:
        options = build_parser().parse_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        if options.command == "addin":
            # The add-in imports the core, never the reverse, so it is found by its entry point.
            from importlib.metadata import entry_points

            for entry in entry_points(group="rotation.commands", name="addin"):
                return int(entry.load()(options))
            raise InputError('The add-in needs the package to be installed: run "python run.py install".')
        from rotation_core.cli.commands import perform

        return DONE if perform(options) else VIOLATIONS
    except RotationError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else NO_SCHEDULE
    except ImportError as error:
        print(cannot_load(error), file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        raise
    except OSError as error:
        # Such as a full disk under the folder for temporary files.
        print(
            f"A file cannot be written ({error.strerror or error}). Free some space, and try again.",
            file=sys.stderr,
        )
        return BAD_INPUT
    except MemoryError:
        print("There is not enough memory for this plan. Split it into smaller ones.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED


def run(program: Callable[[], int] = main) -> NoReturn:
    """The program's entry point."""
    # Most of a small run goes on imports, which the collector would otherwise scan again and again.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        status = program()
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(DONE)
    if threading.active_count() > 1:
        # A solver left behind by Ctrl-C or the time limit can crash an orderly exit.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
