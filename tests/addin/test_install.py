"""Install, doctor and uninstall, in stand-in Windows and Mac home folders."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

from plans import rotation
from rotation_addin import build, install, places, vba_project, xlwings_vba
from rotation_core.errors import InputError

STARTUP = {
    "win32": "AppData/Roaming/Microsoft/Excel/XLSTART",
    "darwin": "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel",
}
SETTINGS = {
    "win32": ".rotation/rotation.conf",
    "darwin": "Library/Containers/com.microsoft.Excel/Data/rotation.conf",
}
on_windows = pytest.mark.parametrize("machine", ["win32"], indirect=True)
on_mac = pytest.mark.parametrize("machine", ["darwin"], indirect=True)
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in interpreter is a shell script")


@pytest.fixture(params=["win32", "darwin"])
def machine(request, tmp_path, monkeypatch, capsys):
    home = tmp_path / "Zoë d'Árc & Co"
    python = home / "Job Rotation/.venv/Scripts/python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    for bits in (32, 64):
        (python.parents[1] / f"xlwings{bits}-{xlwings_vba.version()}.dll").touch()
    for name, value in {"HOME": home, "USERPROFILE": home, "APPDATA": home / "AppData/Roaming"}.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setattr(places, "sys", SimpleNamespace(platform=request.param))
    monkeypatch.setattr(places, "locale", SimpleNamespace(getencoding=lambda: "cp1252"))
    monkeypatch.setattr(sys, "executable", str(python))
    return SimpleNamespace(
        home=home,
        python=python,
        addin=home / STARTUP[request.param] / "rotation.xlam",
        settings=home / SETTINGS[request.param],
        run=lambda action: rotation(capsys, "addin", action)[::2],
        install=lambda: install.install(places.places(), python),
        files=lambda: {path for path in home.rglob("*") if path.is_file()},
    )


def test_install_then_uninstall_leaves_no_file_behind(machine, built):
    before = machine.files()
    assert "not installed" in machine.run("doctor")[1]
    status, message = machine.run("install")
    assert status == 0 and "No faults found" in message
    assert machine.addin.read_bytes() == (built / "rotation.xlam").read_bytes()
    machine.install()
    assert machine.run("uninstall")[0] == 0
    assert machine.files() == before
    assert machine.run("uninstall") == (0, "The add-in was not installed.\n")


@on_windows
def test_windows_settings_are_in_the_code_page_that_vba_reads(machine):
    machine.install()
    assert machine.settings.read_bytes().startswith(
        f'"INTERPRETER_WIN","{machine.python}"\r\n'.encode("cp1252")
    )


@on_windows
def test_a_path_that_vba_cannot_read_is_refused_with_the_cure(machine, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\Users\李\python.exe")
    status, message = machine.run("install")
    assert status == 2 and "Move the Job Rotation folder" in message and not machine.addin.exists()


def test_an_install_that_fails_half_way_leaves_the_last_one(machine):
    machine.install()
    before = {path: path.read_bytes() for path in machine.files()}
    with pytest.raises(InputError, match="cannot be written"):
        further = {machine.home / "new": b"", machine.python / "under a file": b""}
        install.install(places.places(), machine.home / "another python", further)
    assert {path: path.read_bytes() for path in machine.files()} == before


@on_mac
def test_the_mac_interpreter_survives_an_unquoted_shell(machine):
    machine.install()
    word = machine.settings.read_text("ascii").splitlines()[0].split('"')[3]
    assert subprocess.check_output(["bash", "-c", f"{word} -c 'print(6 * 7)'"]) == b"42\n"


@on_mac
def test_a_script_that_another_add_in_installed_stays(machine):
    script = places.places().script
    script.parent.mkdir(parents=True)
    script.touch()
    machine.install()
    machine.run("uninstall")
    assert script.exists()


@on_mac
def test_doctor_names_a_missing_script(machine):
    machine.install()
    places.places().script.unlink()
    assert "script that starts Python is missing" in machine.run("doctor")[1]


def test_doctor_names_an_interpreter_that_moved(machine):
    machine.install()
    machine.python.unlink()
    status, message = machine.run("doctor")
    assert (
        status == 1 and f"has moved: there is no {machine.python}" in message and "run.py install" in message
    )


@on_windows
def test_doctor_names_a_python_whose_files_are_hidden_from_excel(machine):
    (private := machine.home / "Packages/LocalCache").mkdir(parents=True)
    (machine.home / "AppData").symlink_to(private)
    assert "Microsoft Store" in machine.run("install")[1]


@on_windows
def test_doctor_names_a_missing_dll(machine):
    machine.install()
    next(machine.home.rglob("xlwings64*.dll")).unlink()
    status, message = machine.run("doctor")
    assert status == 1 and "The DLL xlwings64" in message and "xlwings32" not in message


def test_doctor_names_an_add_in_for_another_xlwings(machine, monkeypatch):
    machine.install()
    older = {
        name: text.replace(xlwings_vba.version(), "0.30.0") for name, text in vba_project.modules().items()
    }
    with monkeypatch.context() as patch:
        patch.setattr(vba_project, "modules", lambda: older)
        machine.addin.write_bytes(build.addin())
    assert "built for xlwings 0.30.0" in machine.run("doctor")[1]


@on_windows
@pytest.mark.parametrize(
    ("spoilt", "said"), [("addin", "damaged"), ("settings", "No interpreter"), ("python", "cannot load")]
)
def test_doctor_names_a_spoilt_file(machine, spoilt, said):
    machine.install()
    getattr(machine, spoilt).write_text("spoilt")
    assert said in machine.run("doctor")[1]


@pytest.mark.parametrize("action", ["install", "uninstall", "doctor"])
def test_linux_is_pointed_to_the_offline_commands(monkeypatch, capsys, action):
    monkeypatch.setattr(places, "sys", SimpleNamespace(platform="linux"))
    status, _, message = rotation(capsys, "addin", action)
    assert status == 2 and "rotation solve" in message
