"""Running out of memory gives a message, writes nothing, and is not kept as a result."""

from dataclasses import replace
from pathlib import Path

import pytest

from yearclass.workbench import Assessment, StockError, api, open_stock
from yearclass.workbench.advice.forecast import projection
from yearclass.workbench.catalogue import result_named
from yearclass.workbench.cli import commands
from yearclass.workbench.core.memory import enough_memory
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.files import saving
from yearclass.workbench.methods.cohort import running

GULF = open_stock("goa-perch").with_settings(futures=20, forecast_years=3)


def no_memory(*arguments, **options):
    raise MemoryError


@pytest.mark.parametrize(
    "command",
    [["run"], ["check"], ["table", "what-if"], ["export", "out"], ["report", "out.html"]],
)
def test_a_command_names_the_setting_and_writes_nothing(cli, monkeypatch, command):
    monkeypatch.setattr(projection, "project", no_memory)
    code, _, errors = cli(command[0], "goa-perch", *command[1:], "--set=futures=2000")
    assert code == 1
    assert "not enough memory. Lower futures (now 2,000), or make" in errors.splitlines()[-1]
    assert not list(Path().iterdir())


def test_a_setting_that_was_not_used_is_not_blamed(monkeypatch):
    monkeypatch.setattr(running, "cohort_analysis", no_memory)
    with pytest.raises(StockError, match=r"not enough memory\. Use fewer ages or years"):
        Assessment(GULF.with_settings(futures=50_000)).table("summary")


def test_a_library_that_does_not_fit_is_told_from_one_that_is_missing():
    with pytest.raises(StockError, match="not enough memory"), enough_memory():
        raise ImportError("_sfc64.so: failed to map segment from shared object")
    with pytest.raises(ImportError), enough_memory():
        raise ImportError("No module named 'pandas'")


def test_while_reading(cli, monkeypatch):
    for module in (api, commands):
        monkeypatch.setattr(module, "open_source", no_memory)
    assert cli("run", "shelf")[2].startswith("yearclass: There is not enough memory.")
    with pytest.raises(StockError, match="not enough memory"):
        open_stock("shelf")


@pytest.mark.parametrize("out", ["out", "out.csv"])
def test_while_writing(monkeypatch, out):
    def half_write(path, data):
        path.write_bytes(data[:10])
        raise MemoryError

    monkeypatch.setattr(saving, "write_durably", half_write)
    with pytest.raises(StockError, match="not enough memory"):
        Assessment(GULF).export(out)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["projection", "what-if", "scenarios", "bridge"])
def test_the_failure_of_any_one_projection_is_not_kept(monkeypatch, name):
    """As in the app, whose next analysis reuses the last, and which has no guard of its own."""
    stock = GULF.with_settings(m=0.2, seed=2, what_if_rows="f 0.1", what_if_columns="m 0.1")
    stock, since = replace(stock, scenarios={"low": Patch({"m": (0.1,)})}), Earlier("", GULF)
    real, calls, failing = projection.project, [], None

    def project(*arguments, **options):
        calls.append(1)
        return (no_memory if len(calls) == failing else real)(*arguments, **options)

    monkeypatch.setattr(projection, "project", project)
    sheet = result_named(name).sheet
    expected = sheet(Analysis(stock, since=since)).table
    for failing in range(1, len(calls) + 1):  # noqa: B007
        calls.clear()
        with pytest.raises(StockError, match="not enough memory"):
            sheet(first := Analysis(stock, since=since))
        assert sheet(Analysis(stock, reuse=first, since=since)).table == expected
