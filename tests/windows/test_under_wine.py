"""The bundle on Windows CPython, under Wine. ROTATION_WINDOWS_PYTHON names conda-forge's folder of that.

The tests are one story, from the first install to the uninstall, so they run in order in one process.
"""

import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from inspect import signature
from pathlib import Path

import embedding
import pytest

from plans import GRID
from rotation_addin import functions
from rotation_addin.build import build
from rotation_addin.bundle.packages import LOCK, pip_for_windows
from rotation_core import __version__
from rotation_core.workbook.pages import templates
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.sources.files import read_file
from tools import missing
from vba_host import SOLVE, excel

pytestmark = pytest.mark.windows
HERE = Path(__file__).parent
ROOT, LAST_RELEASE = HERE.parents[1], "5576918"
LINKER = "x86_64-w64-mingw32-ld"
USER = "Zoë d'Arc (2)"


class Windows:
    def __init__(self, prefix):
        self.drive = prefix / "drive_c"
        self.home = self.drive / "users" / USER
        self.lasting = self.home / "AppData/Local/Programs/Job Rotation"
        self.settings = self.home / ".rotation/rotation.conf"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        self.environment = inherited | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=;winedbg.exe=d;winemenubuilder.exe=d",
            "LC_ALL": "C.UTF-8",
            "USER": USER,
        }

    def path(self, path):
        is_inside = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if is_inside else f"Z:{path}").replace("/", "\\")

    def run(self, *command, cwd=None, seconds=300, keys=b"\n"):
        """Windows Python needs pipes here, and a server that it starts may hold them open after it ends."""
        arguments = [self.path(one) if isinstance(one, Path) else one for one in command]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        process, lines = subprocess.Popen(["wine", *arguments], env=self.environment, cwd=cwd, **pipes), []
        (reader := threading.Thread(target=lines.extend, args=[process.stdout], daemon=True)).start()
        with process.stdin as keyboard:
            keyboard.write(keys)
        status = process.wait(seconds)
        reader.join(2)
        return status, b"".join(lines).decode("cp1252", "replace")

    def start(self):
        """From scratch, which also ends whatever Wine still runs."""
        quiet = {"env": self.environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        for option in ("--kill", "--wait", "--persistent"):
            subprocess.run(["wineserver", option], **quiet)
        # Any command boots Wine. `wineboot` would boot it twice, and each use of COM would then wait 20 s.
        subprocess.run(["wine", "cmd", "/c", "exit"], check=True, **quiet)

    def double_click(self, script, *dropped, **more):
        return self.run("cmd", "/c", script.name, *dropped, cwd=script.parent, **more)

    @property
    def python(self):
        (found,) = self.lasting.glob("python-*/python.exe")
        return found

    def files(self):
        return {path for path in self.home.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    """By the script that makes a release, and so with the locked versions."""
    if not all([shutil.which("wine"), shutil.which(LINKER), os.environ.get("ROTATION_WINDOWS_PYTHON")]):
        missing("Wine, MinGW's linker or ROTATION_WINDOWS_PYTHON")
    folder = tmp_path_factory.mktemp("bundle")
    embedding.pack(
        Path(os.environ["ROTATION_WINDOWS_PYTHON"]), python := folder / "python.zip", for_wine=True
    )
    subprocess.run(["bash", ROOT / ".ci/release", folder / "dist", "--python-zip", python], check=True)
    return folder / "dist/job-rotation.zip"


@pytest.fixture(scope="module")
def old_bundle(tmp_path_factory):
    """Made by the last release's own code."""
    if not os.environ.get("ROTATION_OLD_WINDOWS_PYTHON"):
        missing("ROTATION_OLD_WINDOWS_PYTHON")
    folder = tmp_path_factory.mktemp("old")
    if subprocess.run(["git", "archive", "-o", folder / "old.tar", LAST_RELEASE], cwd=ROOT).returncode:
        pytest.skip("this checkout lacks the last release's commit")
    shutil.unpack_archive(folder / "old.tar", source := folder / "source")
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--target",
        folder / "site",
        source,
    ]
    subprocess.run(pip, check=True)
    embedding.pack(Path(os.environ["ROTATION_OLD_WINDOWS_PYTHON"]), python := folder / "python.zip")
    options = ["--python-zip", python, "--constraint", source / "tests/windows/constraints.txt"]
    command = [sys.executable, "-m", "rotation_core", "addin", "bundle", "-o", folder / "old.zip", *options]
    subprocess.run(command, check=True, cwd=folder / "site")
    return folder / "old.zip"


def add_what_wine_lacks(system):
    """Code in Rust, such as calamine, takes its random numbers from a DLL that Wine 8 does not have."""
    if not (library := system / "bcryptprimitives.dll").exists():
        (exports := library.with_suffix(".def")).write_text(
            "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n"
        )
        subprocess.run([LINKER, "--shared", "--entry=0", "-o", library, exports], check=True)


@pytest.fixture(scope="module")
def windows(bundle, tmp_path_factory):
    windows = Windows(tmp_path_factory.mktemp("wine"))
    windows.start()
    add_what_wine_lacks(windows.drive / "windows/system32")
    windows.files_at_first = windows.files()
    windows.download = windows.drive / "Téléchargements et plus/Job Rotation"
    shutil.unpack_archive(bundle, windows.download.parent)
    yield windows
    subprocess.run(["wineserver", "--kill"], env=windows.environment)


def test_the_bundle_holds_its_licences_and_is_trimmed(bundle):
    names = zipfile.ZipFile(bundle).namelist()
    licensed = {
        name.split("/")[2].partition("-")[0].lower() for name in names if "Rotation/licences/" in name
    }
    assert licensed >= {"python 3.13.txt", "numpy", "scipy", "highspy", "openpyxl", "xlwings", "pywin32"}
    assert [name for name in names if "/scipy/stats/" in name or "/xlwings/pro/" in name] == []
    assert max(map(len, names)) < 150 and not [name for name in names if name.endswith((".xlam", ".xlsm"))]
    locked = {line.split()[0].replace("==", "-") for line in LOCK.read_text().splitlines()[1:]}
    held = {
        part.removesuffix(".dist-info") for name in names for part in name.split("/")[4:5] if ".dist-" in part
    }
    assert held == {*locked, f"job_rotation-{__version__}"}
    subprocess.run(["sha256sum", "--check", "--quiet", "SHA256SUMS"], cwd=bundle.parent, check=True)


def test_a_script_run_from_inside_the_zip_says_to_unzip(windows):
    shutil.copy(windows.download / "Install.cmd", alone := windows.drive / "Install.cmd")
    status, said = windows.double_click(alone)
    assert status == 2 and "Extract All" in said


def test_the_last_release_installs_first(windows, old_bundle):
    shutil.unpack_archive(old_bundle, folder := windows.drive / "old")
    status, said = windows.double_click(folder / "Job Rotation/Install.cmd")
    assert status == 0 and "0.2.0" in windows.run(windows.python, "-m", "rotation_core", "--version")[1], said
    shutil.rmtree(folder)


def test_install_copies_itself_and_says_what_to_do_next(windows):
    status, said = windows.double_click(windows.download / "Install.cmd")
    assert status == 0 and "No faults found" in said and "open Excel" in said, said
    assert windows.path(windows.python) in windows.settings.read_text("cp1252")
    assert (windows.home / "AppData/Roaming/Microsoft/Excel/XLSTART/rotation.xlam").is_file()
    assert any(windows.python.parent.glob("Lib/site-packages/rotation_addin/__pycache__/macros.*.pyc"))
    assert __version__ in windows.run(windows.python, "-m", "rotation_core", "--version")[1]


def test_the_user_s_own_packages_are_not_loaded(windows):
    (own := windows.home / "AppData/Roaming/Python/Python313/site-packages").mkdir(parents=True)
    (own / "theirs.pth").write_text("import sys; print('theirs ran')")
    said = windows.run(windows.python, "-c", "import sys; print(sys.path)")[1]
    shutil.rmtree(own)
    assert "theirs ran" not in said and "Roaming" not in said and "site-packages" in said


@pytest.mark.parametrize("missing", ["Lib/site-packages/rotation_core/cli/commands.py", "pythoncom3*.dll"])
def test_a_broken_upgrade_leaves_the_old_install(windows, missing):
    old, settings = windows.python, windows.settings.read_bytes()
    (part,) = (windows.download / "python").glob(missing)
    part.rename(aside := part.with_suffix(".aside"))
    status, said = windows.double_click(windows.download / "Install.cmd")
    aside.rename(part)
    assert status == 2 and "IT staff" in said and "Traceback" not in said, said
    assert (windows.python, windows.settings.read_bytes()) == (old, settings)


def test_the_installed_copy_can_repair_itself(windows):
    windows.settings.unlink()
    status, said = windows.double_click(windows.lasting / "Install.cmd")
    assert status == 0 and windows.settings.is_file(), said


def test_a_workbook_dropped_on_solve_gets_its_schedule(windows):
    save_pages(templates.shop_floor(), plan := windows.drive / "Mes équipes/ligne 2.xlsx")
    (bare := plan.with_name("skills.csv")).write_text("Name,Cut,Weld\nAna,x,x\nBen,x,x\n")
    status, said = windows.double_click(windows.lasting / "Solve.cmd", plan, bare)
    assert status == 0 and said.count("keeps every rule") == 2, said
    assert read_file(plan.with_stem("ligne 2-schedule")).load("Schedule").rows[0][1] == "Mon 4 Jan"
    assert read_file(plan.with_name("skills-schedule.xlsx")).load("Schedule").rows[0][-1] == "Day 10"
    status, said = windows.double_click(
        windows.lasting / "Solve.cmd", plan.with_stem("ligne 2-schedule"), keys=b"3\n"
    )
    assert status == 0 and "Next period" in said, said
    assert read_file(plan.with_stem("ligne 2-schedule-next")).load("Schedule").rows[0][1] == "Mon 11 Jan"
    assert "Drag a workbook" in windows.double_click(windows.lasting / "Solve.cmd")[1]


@pytest.fixture(scope="module")
def vba(windows, tmp_path_factory):
    """The built VBA, as it would find this machine."""
    build(folder := tmp_path_factory.mktemp("built"))
    return excel(folder, is_mac=False, python=windows.path(windows.python))


def with_variables(command):
    return command.replace("<SystemRoot>", r"C:\windows").replace("<Temp>", "C:")


def test_each_formula_answers_through_the_real_dll_and_com_server(windows, vba):
    schedule = functions.ROTATION_SCHEDULE(GRID, 3, 2)
    skills, away = [["Name", "Cut"], ["Zoë", "x"], ["Ben", "x"]], [["Worker", "From"], ["Ben", 1]]
    calls = [
        ("ROTATION_SCHEDULE", [skills, 2, None, None, None, None, away]),
        ("ROTATION_COST", [GRID, schedule]),
        ("ROTATION_PENALTY", [GRID, schedule]),
        ("ROTATION_CHECK", [GRID, schedule, 2]),
        ("ROTATION_FRONTIER", [GRID, 3]),
        ("ROTATION_FRONTIER", [GRID, 2.5]),
    ]
    assert {name for name, _ in calls} == set(functions.__all__)
    expected = [getattr(functions, name)(*arguments) for name, arguments in calls]
    for name, arguments in calls:
        arguments += [None] * (len(signature(getattr(functions, name)).parameters) - len(arguments))
    job = {"command": with_variables(vba.run("Server")), "calls": calls}
    (path := windows.drive / "calls.json").write_text(json.dumps(job))
    client = windows.python, "-B", HERE / "formula_client.py", path
    status, said = windows.run(*client)
    if "Timeout (" in said:
        # On a busy machine, Wine's COM sometimes never answers.
        windows.start()
        status, said = windows.run(*client)
    assert status == 0, said
    # xlwings hands a table of one cell over as its value.
    assert json.loads(said) == ["OK" if one == [["OK"]] else one for one in expected]


def test_a_button_s_command_line_reaches_our_code_and_kills_no_excel(windows, vba):
    command = with_variables(vba.run("Press", ["Plan 2.xlsx", SOLVE]))
    (path := windows.drive / "command.txt").write_text(command, "utf-8")
    press = "import subprocess, sys; subprocess.run(open(sys.argv[1], encoding='utf-8').read())"
    windows.run(windows.python, "-B", "-c", press, path)
    # There is no Excel, so the press ends where it looks for its workbook.
    assert "xw.Book.caller()" in next(windows.drive.glob("xlwings-*.log")).read_text("cp1252")
    spy = "import {}; import xlwings._xlwindows as w; w.Apps.cleanup = lambda: print('killed')"
    assert "killed" in windows.run(windows.python, "-B", "-c", spy.format("xlwings"))[1]
    assert windows.run(windows.python, "-B", "-c", spy.format("rotation_addin.macros")) == (0, "")
    at_quit = "import rotation_addin.excel, xlwings._xlwindows as w; w.subprocess = None; w.Apps.cleanup()"
    assert windows.run(windows.python, "-B", "-c", at_quit) == (0, "")


def test_the_doctor_knows_defender_s_rule_and_the_selftest_misses_excel(windows):
    key = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    windows.run("reg", "add", key, "/v", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "/d", "1", "/f")
    key = r"HKCU\Software\Policies\Microsoft\Office\16.0\Excel\Security"
    windows.run("reg", "add", key, "/v", "vbawarnings", "/t", "REG_DWORD", "/d", "4", "/f")
    status, said = windows.run(windows.python, "-m", "rotation_core", "addin", "doctor")
    assert status == 1 and "Defender" in said and "VBAWarnings = 4" in said, said
    assert "Excel could not be started" in windows.double_click(windows.lasting / "Selftest.cmd")[1]


def test_the_workflow_s_selftest_installs_afresh_and_gets_as_far_as_excel(windows):
    old = windows.python
    shutil.copy(ROOT / ".ci/selftest.cmd", script := windows.drive / "selftest.cmd")
    status, said = windows.double_click(script, windows.download, "report.txt")
    assert status == 2 and "Installed in" in said and "Excel could not be started" in said, said
    assert windows.python != old and windows.path(windows.python) in windows.settings.read_text("cp1252")


def test_uninstall_leaves_nothing(windows):
    status, said = windows.double_click(windows.lasting / "Uninstall.cmd")
    assert status == 0 and "is removed" in said, said
    assert windows.files() == windows.files_at_first
    # Wine holds a running script open, so that its empty folder is left to the download's script.
    assert windows.double_click(windows.download / "Uninstall.cmd")[0] == 0
    assert not windows.lasting.exists()


# What meets the platform: files, paths, clocks, threads and compiled packages. The rest is logic on cells.
ON_WINDOWS_TOO = [
    "tests/addin",
    "tests/test_docs.py",
    *(f"tests/core/test_{name}.py" for name in ("against_oracle", "edges", "interface", "strategy")),
    *(f"tests/workbook/{name}" for name in ("own_sheet", "sources", "values")),
    *(f"tests/workbook/test_{name}.py" for name in ("carrying", "command", "export", "released")),
]


def test_the_tests_that_meet_the_platform_pass(windows):
    python = windows.download / "python"
    needs = ["pytest", "pytest-xdist", "hypothesis", "colorama", "xlwt", "pyvbaanalysis==3.0.1"]
    pip_for_windows(python / "Lib/site-packages", "3.13", None, *needs)
    # A copy, so that the bundle's own packages are the ones imported.
    project = windows.drive / "project"
    ignored = shutil.ignore_patterns(".*", "__pycache__", "rotation_core", "windows")
    shutil.copytree(ROOT, project, ignore=ignored)
    for module in project.glob("addin/**/*.py"):
        module.unlink()
    for name in ("CI", "ROTATION_CASES"):
        windows.environment.pop(name, None)
    command = [python / "python.exe", "-m", "pytest", "-q", "-n2", "--tb=short", *ON_WINDOWS_TOO]
    status, said = windows.run(*command, cwd=project, seconds=1200)
    print(said.splitlines()[-1])
    assert status == 0, said[-20_000:]
