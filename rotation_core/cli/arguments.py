"""The command's arguments. A setting's flag and help come from its declaration."""

import argparse
from pathlib import Path

from rotation_core import __version__
from rotation_core.options import INPUT_SHEETS
from rotation_core.workbook.settings import FIRST_SETTINGS, MORE_SETTINGS

_ON_A_FILE = {
    "read": "show what is understood of a file, and what is in doubt",
    "setup": "write a copy with the Setup sheet: when, how many and who, to check before solving",
    "inputs": "write a copy with the optional sheets, such as Absences and Rules, ready to fill in",
    "solve": "find the fairest or cheapest schedule",
    "frontier": "show what each strength of a limit costs",
    "compare": "set the paper's heuristic beside the best schedule",
    "check": "judge the Schedule sheet after edits by hand",
    "replan": "mend the Schedule sheet after an absence, changing as little as possible",
    "next": "roll the Schedule sheet into history and plan the next period",
    "train": "say whom to train next, so that fewer absences leave a gap",
    "report": "say who has borne which loads, and which skills are about to lapse",
    "print": "add a page a day in large type, and a slip for each person",
    "export": "write a calendar for each person, and the schedule as one long CSV file",
}
_OUTPUTS = {"read": None, "export": "FOLDER"}
EXAMPLES = ("model-1", "model-2", "model-3", "shop-floor", "noise", "breaks", "trainee", "strain")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rotation",
        description="Plan job rotation from your last rota, two lists, or a grid of skills or costs.",
        epilog="Exit status: 0 done, 1 a check found faults, 2 bad input, 3 no schedule.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=purpose[0].upper() + purpose[1:] + ".", allow_abbrev=False
        )

    demo = command("demo", "solve a small example and write its workbook")
    demo.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="default: rotation-demo.xlsx")
    template = command("template", "write a workbook to fill in")
    template.add_argument("output", type=Path, metavar="OUT.xlsx")
    for name, default in (("workers", 6), ("tasks", 6), ("days", 10)):
        template.add_argument(
            f"--{name}", type=_count, default=default, metavar="N", help=f"default: {default}"
        )
    template.add_argument("--full", action="store_true", help="add the optional sheets to a blank")
    template.add_argument("--example", choices=EXAMPLES, help="a worked example in place of a blank")
    for name, purpose in _ON_A_FILE.items():
        _add_file_arguments(on_a_file := command(name, purpose), _OUTPUTS.get(name, "OUT.xlsx"))
        if name == "inputs":
            on_a_file.add_argument(
                "--sheet",
                action="append",
                type=str.capitalize,
                choices=INPUT_SHEETS,
                metavar="NAME",
                help=f"only this one: {', '.join(INPUT_SHEETS)}",
            )
        if name == "report":
            on_a_file.add_argument(
                "--from", dest="first", metavar="DATE", help="default: the first on record"
            )
            on_a_file.add_argument("--to", dest="last", metavar="DATE", help="default: the plan's last day")
    study = command("study", "re-run the experiments of the paper")
    study.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="default: rotation-study.xlsx")
    _add_addin_actions(command("addin", "build or install the Excel add-in"))
    return parser


def _add_addin_actions(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    build = actions.add_parser("build", help="write the add-in, a template with buttons, and the VBA modules")
    build.add_argument("-o", "--output", type=Path, metavar="DIR", required=True)
    actions.add_parser("install", help="put the add-in in Excel's start-up folder")
    actions.add_parser("uninstall", help="take it out again")
    actions.add_parser("doctor", help="say what is wrong with the installation, and the cure")
    selftest = actions.add_parser("selftest", help="try the add-in in this Excel, and write a short report")
    selftest.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: rotation-selftest.txt")
    bundle = actions.add_parser("bundle", help="write a zip for Windows that holds its own Python")
    bundle.add_argument("-o", "--output", type=Path, metavar="FILE.zip", required=True)
    bundle.add_argument("--python-zip", type=Path, metavar="FILE", help="in place of python.org's download")
    bundle.add_argument(
        "--constraint", type=Path, metavar="FILE", help="for pip, in place of the locked versions"
    )


def _add_file_arguments(parser: argparse.ArgumentParser, output: str | None) -> None:
    parser.usage = f"%(prog)s IN {f'[-o {output}] ' if output else ''}[--json] [settings]"
    parser.add_argument("input", type=Path, metavar="IN", help="a workbook or CSV file; it is never changed")
    if output:
        parser.add_argument("-o", "--output", type=Path, metavar=output, help="default: a new name beside IN")
    parser.add_argument(
        "--json", action="store_true", help="print the result as JSON; write a workbook only with -o"
    )
    parser.add_argument(
        "--explain", action="store_true", help="say each step of the search, its time and gain"
    )
    parser.add_argument(
        "--layout",
        type=Path,
        metavar="FILE.json",
        help="where the tables are, in the form that read --json prints",
    )
    parser.add_argument("--encoding", metavar="NAME", help="a CSV file's encoding, such as cp1250")
    for heading, settings in {
        "Settings (a flag overrides the workbook)": FIRST_SETTINGS,
        **MORE_SETTINGS,
    }.items():
        group = parser.add_argument_group(heading)
        for setting in settings:
            text = f"{setting.label}. {setting.help}".replace("%", "%%")
            if setting.kind == "flag":
                group.add_argument(setting.flag, action=argparse.BooleanOptionalAction, help=text)
            elif setting.kind == "list":
                group.add_argument(setting.flag, action="append", metavar="TEXT", help=text)
            else:
                group.add_argument(
                    setting.flag, metavar="N" if setting.kind in ("whole", "number") else "TEXT", help=text
                )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {text}")
    return int(text)
