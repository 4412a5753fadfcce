import os
import shutil

import office
import pytest

from rotation_addin.build import build
from tools import missing


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    build(folder)
    return folder


@pytest.fixture(scope="session")
def pipe():
    return f"rotation{os.getpid()}"


@pytest.fixture(scope="session")
def desktop(tmp_path_factory, pipe):
    if not shutil.which("soffice"):
        missing("LibreOffice")
    try:
        office.load_uno()
    except ImportError:
        missing("LibreOffice's Python bridge")
    with office.running(tmp_path_factory.mktemp("profile"), pipe) as running:
        yield running


@pytest.fixture
def live(desktop, tmp_path):
    """Opens pages, a file or nothing as the workbook that the macros work on."""
    from live_workbook import LiveWorkbook

    opened = []

    def open_workbook(source=None):
        opened.append(LiveWorkbook(desktop, source, tmp_path / f"live{len(opened)}.xlsx"))
        return opened[-1]

    yield open_workbook
    for workbook in opened:
        workbook.close()
