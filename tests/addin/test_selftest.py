"""The selftest, with LibreOffice in Excel's place."""

from contextlib import nullcontext

import calc_engine
import pytest

from plans import rotation
from rotation_addin import selftest


@pytest.fixture
def run(live, desktop, monkeypatch, capsys, tmp_path):
    app = live().book.app
    app.impl._desktop = desktop
    monkeypatch.setattr(selftest, "excel", lambda: nullcontext(app))

    def run_it():
        before = len(list(desktop.Components))
        status, *_ = rotation(capsys, "addin", "selftest", "-o", tmp_path / "report.txt")
        assert len(list(desktop.Components)) == before
        return status, (tmp_path / "report.txt").read_text("utf-8")

    return run_it


@pytest.mark.slow
def test_every_step_passes_and_what_was_not_run_is_said(run):
    status, report = run()
    assert status == 0 and "FAILED" not in report, report
    assert report.count("\nok ") > 10 and "not run  The add-in's own VBA" in report


@pytest.mark.slow
def test_a_refusal_is_reported_with_its_cause(run, monkeypatch):
    monkeypatch.setattr(selftest, "_COST_STEPS", dict(list(selftest._COST_STEPS.items())[:2]))
    monkeypatch.setattr(selftest, "_FLOOR_STEPS", {})
    monkeypatch.setattr(calc_engine.Charts, "add", None)
    status, report = run()
    assert (
        status == 1
        and "FAILED   Solve gives" in report
        and "Refused charts" in report
        and "TypeError" in report
    )
