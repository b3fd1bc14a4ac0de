"""Saving, the journal, and changes from elsewhere."""

import contextlib
import errno
import os
import shutil
from pathlib import Path

import pytest
from references import ROOT

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.editing.recovery import records
from yearclass.workbench.editing.recovery.session import (
    ChangedOutside,
    Session,
    orphans,
    unsaved_stock,
)
from yearclass.workbench.editing.reshape import with_extent
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

GULF = open_stock("goa-perch")
CHANGED = (
    GULF.with_settings(m=0.3)
    .with_cells("catch", {(5, 1963): 1})
    .with_cells("weights", {(5, 1963): 1})
)
FROZEN = ROOT / "tests" / "fixtures" / "format-1"


def begin(source="goa-perch"):
    return Session(open_source(source, ReadOptions()))


def edit(session, **settings):
    session.document.edit("edit", session.document.stock.with_settings(**settings))
    return session


def journal():
    (path,) = Path(os.environ["XDG_STATE_HOME"]).rglob("*.journal")
    return path


def failing_after(monkeypatch, steps, error):
    """Let so many changes to the disk through, and then no more."""
    left = iter(range(steps))

    def guarded(function):
        def call(*arguments, **options):
            if next(left, None) is None:
                raise error
            return function(*arguments, **options)

        return call

    for name in ("fsync", "rename", "replace", "unlink", "rmdir"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


class PowerCut(BaseException):
    pass


def test_a_save_cut_at_any_step_is_all_or_nothing(monkeypatch):
    after = CHANGED.with_cells("maturity", {(age, "all"): float("nan") for age in GULF.ages})
    seen = []
    for steps in range(14):
        save_stock(GULF, folder := f"stock-{steps}")
        with monkeypatch.context() as patch, contextlib.suppress(PowerCut):
            failing_after(patch, steps, PowerCut())
            save_stock(after, folder, overwrite=True)
        seen.append([GULF, after].index(open_stock(folder)))
        save_stock(CHANGED, folder, overwrite=True)
        assert open_stock(folder) == CHANGED
    assert seen == sorted(seen)
    assert set(seen) == {0, 1}


def test_a_full_disk_gives_a_message_and_keeps_the_work(monkeypatch):
    save_stock(GULF, "mine")
    session = edit(begin("mine"), m=0.2)
    with monkeypatch.context() as patch:
        failing_after(patch, 0, OSError(errno.ENOSPC, "No space left on device"))
        edit(session, m=0.25)
        assert "No space left" in session.notes[0].text
        with pytest.raises(StockError, match="No space left"):
            session.save(Path("mine"))
    assert open_stock("mine") == GULF
    assert session.document.unsaved
    assert not edit(session, m=0.3).notes
    assert len(begin("mine").document.done) == 3


def test_a_read_only_file_is_not_replaced(monkeypatch):
    save_stock(GULF, "mine")
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "weights.csv")
    with pytest.raises(StockError, match=r"weights\.csv is read-only"):
        save_stock(CHANGED, "mine", overwrite=True)
    assert open_stock("mine") == GULF


def test_saving_keeps_comments():
    save_stock(GULF, "mine")
    for name in ("stock.toml", "catch.csv"):
        path = Path("mine", name)
        path.write_text("# Checked in May\n" + path.read_text())
    save_stock(CHANGED, "mine", overwrite=True)
    assert all(
        "Checked in May" in Path("mine", name).read_text() for name in ("stock.toml", "catch.csv")
    )


def test_edits_history_and_baseline_come_back(cli):
    before = cli("table", "goa-perch", "summary")
    first = edit(begin(), m=0.2).document
    first.set_baseline()
    first.edit("a year", with_extent(first.stock, years=range(1963, 1981)))
    first.edit("undone", CHANGED)
    first.undo()
    for _ in range(2):  # The second time, from the snapshot.
        again = begin()
        assert "Recovered 2 edits, not yet saved" in again.greeting
        assert (again.document.stock, again.document.baseline) == (first.stock, first.baseline)
    assert cli("table", "goa-perch", "summary") == before
    again.document.redo()
    assert again.document.stock == CHANGED
    while again.document.undo():
        pass
    assert again.document.stock == GULF


def test_a_torn_last_record_is_dropped():
    edit(edit(begin(), m=0.2), m=0.3)
    journal().write_bytes(journal().read_bytes()[:-5])
    again = begin()
    assert (again.document.stock.setting("m"), again.notes) == ((0.2,), [])
    edit(again, m=0.4)
    assert begin().document.stock.setting("m") == (0.4,)


def test_a_damaged_journal_is_kept_and_reported():
    edit(edit(begin(), m=0.2), m=0.3)
    journal().write_bytes(journal().read_bytes().replace(b'"m":[0.2]', b'"m":[0.9]'))
    again = begin()
    assert again.document.stock == GULF
    assert ".damaged" in again.notes[0].text


def test_a_second_app_takes_over_and_the_first_can_do_no_harm():
    save_stock(GULF, "mine")
    first = edit(begin("mine"), m=0.2)
    second = begin("mine")
    assert "open in another window" in second.greeting
    for action in (lambda: edit(first, m=0.9), lambda: first.save(Path("mine"))):
        with pytest.raises(StockError, match="opened in another"):
            action()
    first.close(discard=True)
    edit(second, terminal_f=0.5).close()
    assert begin("mine").document.stock == GULF.with_settings(m=0.2, terminal_f=0.5)


def test_an_outside_change_reloads_when_nothing_is_unsaved():
    save_stock(GULF, "mine")
    session = begin("mine")
    save_stock(CHANGED, "mine", overwrite=True)
    assert "reloaded" in session.check_files()
    assert (session.document.stock, session.document.unsaved) == (CHANGED, False)


@pytest.mark.parametrize("while_closed", [False, True])
def test_an_outside_change_is_never_silently_overwritten(while_closed):
    save_stock(GULF, "mine")
    session = edit(begin("mine"), terminal_f=0.5)
    save_stock(CHANGED, "mine", overwrite=True)
    session = begin("mine") if while_closed else session
    with pytest.raises(ChangedOutside):
        session.save(Path("mine"))
    session.merge(session.outside)
    session.save(Path("mine"))
    assert open_stock("mine") == CHANGED.with_settings(terminal_f=0.5)


def test_a_new_stock_that_was_never_saved_can_be_found():
    edit(Session(unsaved_stock(GULF)), m=0.2).close()
    (lost,) = orphans()
    assert Session(lost).document.stock.setting("m") == (0.2,)


def test_format_1_keeps_its_lengths_curves_and_lists():
    stock = open_stock(FROZEN / "with-lengths")
    assert len(stock.tables) == 13
    assert (stock.setting("survivor_ages"), stock.setting("filled_years")) == ((2, 3), (2002,))
    assert stock.tables["age-length"].over([17.5], [2]).item() == 1
    assert Assessment(stock).table("built-weights").loc[1, 2003] == pytest.approx(0.02655, rel=1e-3)
    save_stock(stock, "again")
    assert open_stock("again") == stock


def test_format_1_keeps_opening():
    stock = open_stock(FROZEN / "stock")
    assert stock.tables["catch"].over([2], [2002]).item() == 6
    assert stock.setting("ibts-q1.end") == 0.25
    assert len(stock.tables) == 12
    assert Assessment(stock).table("projection").catch[2004] == pytest.approx(20)
    changed = stock.with_scenario("all-kinds")
    assert (changed.setting("terminal_f"), changed.tables["catch"].values[0, 0]) == (0.3, 11)
    assert Assessment(changed).table("projection").f[2004] == 0.1

    _, document, lost = records.replay((FROZEN / "edits.journal").read_bytes())
    assert (document.saved, document.stock, lost) == (stock, changed, 0)
    assert (len(document.done), len(document.undone)) == (1, 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "it has format 2.*Upgrade yearclass"),
        ("terminal_f = 0.4", "terminl_f = 0.4", 'Did you mean "terminal_f"'),
        ("[settings]", "[setings]", 'Did you mean "settings"'),
        ("[settings]", "[settings", "line"),
    ],
)
def test_a_bad_description_is_explained(old, new, message):
    shutil.copytree(FROZEN / "stock", "mine")
    path = Path("mine/stock.toml")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(StockError, match=f"stock.toml: .*{message}"):
        open_stock("mine")
