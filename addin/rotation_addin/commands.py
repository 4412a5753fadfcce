"""`rotation addin …`, which the core's command finds by its entry point."""

import sys
from argparse import Namespace
from pathlib import Path

from rotation_addin.build import build
from rotation_addin.bundle.making import make_bundle
from rotation_addin.doctor import faults
from rotation_addin.install import install, uninstall
from rotation_addin.places import places
from rotation_addin.selftest import run_selftest
from rotation_core.workbook.painting.saving import unused_name, write_file


def main(options: Namespace) -> int:
    """The exit status is 1 if the installation has faults."""
    return _ACTIONS[options.action](options)


def _build(options: Namespace) -> int:
    _say(*(f"Wrote {path}" for path in build(options.output)))
    return 0


def _bundle(options: Namespace) -> int:
    unzipped = make_bundle(options.output, options.python_zip, options.constraint)
    zipped = options.output.stat().st_size
    _say(f"Wrote {options.output}: {zipped / 1e6:.0f} MB, and {unzipped / 1e6:.0f} MB once unzipped")
    return 0


def _install(options: Namespace) -> int:
    # Not resolved: a virtual environment's Python is a link, and its target lacks our packages.
    install(where := places(), Path(sys.executable))
    _say(f"Installed {where.addin}", "Restart Excel, and look for the Job Rotation tab.")
    return _doctor(options)


def _uninstall(options: Namespace) -> int:
    _say(*([f"Removed {path}" for path in uninstall(places())] or ["The add-in was not installed."]))
    return 0


def _doctor(options: Namespace) -> int:
    found = faults(places())
    _say(*(found or ["No faults found."]))
    return 1 if found else 0


def _selftest(options: Namespace) -> int:
    report = run_selftest(_say)
    output = options.output or unused_name(Path("rotation-selftest.txt"))
    write_file(output, report.text.encode(errors="replace"))
    _say(report.verdict, f"Wrote {output}")
    return 1 if report.failed else 0


def _say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr)


_ACTIONS = {
    "build": _build,
    "bundle": _bundle,
    "install": _install,
    "uninstall": _uninstall,
    "doctor": _doctor,
    "selftest": _selftest,
}
