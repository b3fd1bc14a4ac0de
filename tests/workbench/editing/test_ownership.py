"""Two apps on one journal: on one host or two, and wherever one of them is frozen."""

import errno
import fcntl
import itertools
import os
import platform
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from references import ROOT

from yearclass.workbench import StockError, open_stock
from yearclass.workbench.editing.recovery import records
from yearclass.workbench.editing.recovery.session import Session, orphans
from yearclass.workbench.editing.reshape import new_stock
from yearclass.workbench.files.sources import Opened

EMPTY = new_stock("Cod", ages=range(1, 5), years=range(2001, 2006))
FROZEN = ROOT / "tests" / "fixtures" / "journals"
ON_DISK = {"mkdir", "utime", "listdir", "scandir", "open", "write", "replace", "unlink", "rmdir"}


def begin(source="new:1"):
    return Session(Opened(EMPTY, source))


def edit(session, age):
    """Return whether the edit was accepted."""
    with suppress(StockError):
        stock = session.document.stock.with_cells("catch", {(age, 2001): 7})
        return session.document.edit("edit", stock)
    return False


def edited_ages(session):
    column = session.document.stock.tables["catch"].values[:, 0]
    return {age for age, value in enumerate(column, start=1) if value == 7}


def fail(number):
    def call(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return call


def frozen_at(step, action, meanwhile):
    """Run `meanwhile` before that use of the disk. Return whether it was reached."""
    steps, reached = itertools.count(), []

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in ON_DISK and next(steps) == step:
            reached.append(meanwhile())

    sys.setprofile(watch)
    try:
        action()
    finally:
        sys.setprofile(None)
    return bool(reached)


@pytest.mark.parametrize("second_closes", [False, True])
@pytest.mark.parametrize("doing", ["edit", "rewrite", "claim again", "quit", "open"])
def test_no_accepted_edit_is_lost_wherever_the_first_app_freezes(doing, second_closes, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)

    def reaches(step):
        first, accepted = begin(source := f"new:{step}"), set()

        def attempt(session, age):
            if edit(session, age) and not session._journal.lacks_edits:
                accepted.add(age)

        def second():
            attempt(session := begin(source), 3)
            if second_closes:
                session.close()

        attempt(first, 1)
        if doing == "claim again":
            first.close()
        if doing == "quit":
            accepted.clear()
        action = {
            "rewrite": first.resume,
            "quit": lambda: first.close(discard=True),
            "open": lambda: attempt(begin(source), 2),
        }.get(doing, lambda: attempt(first, 2))
        if reached := frozen_at(step, action, second):
            assert 3 in accepted
            attempt(first, 4)
            last = begin(source)
            assert edited_ages(last) >= accepted, step
            last.close(discard=True)
        return reached

    assert len(list(itertools.takewhile(reaches, itertools.count()))) > 3


def test_another_host_takes_over_where_removed_files_are_stale(monkeypatch):
    utime = os.utime

    def stale_if_gone(path):
        return utime(path) if Path(path).exists() else fail(errno.ESTALE)()

    monkeypatch.setattr(os, "utime", stale_if_gone)
    monkeypatch.setattr(fcntl, "flock", fail(errno.ENOLCK))
    edit(first := begin(), 1)
    monkeypatch.setattr(platform, "node", lambda: "another")
    assert len(orphans()) == 1  # Nothing shows whether the first host is still up.
    second = begin()
    assert "has taken over" in second.greeting
    assert (edit(second, 2), edit(first, 3), first.handed_over) == (True, False, True)
    first.close(discard=True)
    assert edited_ages(begin()) == {1, 2}


@pytest.mark.parametrize("failures", [1, 99])
def test_a_journal_that_cannot_be_read_is_never_written_over(failures, monkeypatch):
    edit(first := begin(), 1)
    first.close()
    path_open, left = Path.open, iter(range(failures))

    def stale(path, mode="r", **options):
        if mode == "rb" and next(left, None) is not None:
            fail(errno.ESTALE)()
        return path_open(path, mode, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", stale)
        second = begin()
    if failures == 1:
        assert edited_ages(second) == {1}
    else:
        (kept,) = second._journal.path.parent.glob("*.damaged")
        assert str(kept) in second.notes[0].text
        assert records.replay(kept.read_bytes())[1].stock == first.document.stock


def test_edits_that_a_full_disk_kept_from_the_next_app_can_still_be_saved(monkeypatch):
    first = begin()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", fail(errno.ENOSPC))
        assert edit(first, 1)
    assert edited_ages(begin()) == set()
    assert "lacks the edits" in first.refusal
    assert (first.taken_over, first.handed_over) == (True, False)
    first.save(Path("mine"))
    assert open_stock("mine") == first.document.stock


def test_an_earlier_release_that_takes_over_is_left_alone():
    edit(first := begin(), 1)
    (path := first._journal.path).write_bytes(theirs := (FROZEN / "earlier.journal").read_bytes())
    assert not edit(first, 2)
    first.close(discard=True)
    assert path.read_bytes() == theirs


def test_an_app_that_was_killed_is_not_said_to_be_open_and_fcntl_is_not_needed():
    code = (
        "import os, sys, subprocess; sys.modules['fcntl'] = None\n"
        "from yearclass.workbench import open_stock\n"
        "from yearclass.workbench.editing.recovery.session import Opened, Session\n"
        "document = Session(Opened(open_stock('goa-perch'), 'new:1')).document\n"
        "document.edit('edit', document.stock.with_settings(m=0.4)); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    (lost,) = orphans()
    again = Session(lost)
    assert again.greeting.startswith("Recovered 1 edit")
    assert orphans() == []
    again.close(discard=True)
    assert list(again._journal.path.parent.iterdir()) == []


@pytest.mark.parametrize("error", [None, errno.ENOTSUP, errno.EIO])
def test_macos_is_asked_to_empty_the_drives_cache(error, monkeypatch):
    session, asked = begin(), []

    def control(descriptor, command):
        asked.append(command)
        if error:
            fail(error)()

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    edit(session, 1)
    assert set(asked) == {51}
    assert bool(session.journal_warning) == (error == errno.EIO)


@pytest.mark.parametrize("name", ["earlier", "with-owner"])
def test_a_stored_journal_opens_whole(name):
    (first := begin()).close()
    first._journal.path.write_bytes((FROZEN / f"{name}.journal").read_bytes())
    document = begin().document

    def diagonal(stock):
        return stock.tables["catch"].values.diagonal().tolist()

    assert diagonal(document.saved) == [100, 210, 170, 80]
    assert diagonal(document.baseline) == [1, 210, 170, 80]
    assert diagonal(document.stock) == [1, 2, 170, 80]
    document.redo()
    assert (diagonal(document.stock), len(document.done)) == ([1, 2, 3, 80], 3)
    assert records.origin_in((FROZEN / "with-owner.journal").read_bytes()) == {
        "files": {"/data/catch.csv": "0" * 64},
        "answers": {"decimal": "comma"},
    }
