"""Files that a newer reader reads differently have not been changed outside."""

import json
import os
import zlib
from dataclasses import replace
from pathlib import Path

import pytest

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.editing.recovery.session import Session
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

CATCH = "age,2001,2002\n1,100,200\n2,50,60\n3,10,20\n"
WEIGHTS = "age,2001,2002\n1,0.1,0.1\n2,0.5,0.5\n3,1,1\n"
LONG_AGO = (1e9, 1e9)


@pytest.fixture(autouse=True)
def files(own_folders):
    Path("cod").mkdir()
    Path("cod/catch.csv").write_text(CATCH)
    Path("cod/weights.csv").write_text(WEIGHTS)
    for path in ("cod/catch.csv", "cod/weights.csv", "cod"):
        os.utime(path, LONG_AGO)


def begin(source="cod", **answers):
    return Session(open_source(source, options := ReadOptions(**answers)), options)


def without_weights(stock):
    return replace(stock, tables={k: v for k, v in stock.tables.items() if k != "weights"})


def leave_an_edit(reader, *, digests, source="cod", undone=False):
    """As a release would whose reader made `reader(stock)` of the files."""
    opened = open_source(source, ReadOptions())
    session = Session(replace(opened, stock=reader(opened.stock)))
    session.document.edit("edit", session.document.stock.with_settings(terminal_f=0.77))
    if undone:
        session.document.undo()
    session.close()
    path = session._journal.path
    if not digests:
        first, rest = path.read_bytes().split(b"\n", 1)
        head = {k: v for k, v in json.loads(first[9:]).items() if k not in ("owner", "origin")}
        text = json.dumps(head).encode()
        path.write_bytes(b"%08x %s\n%s" % (zlib.crc32(text), text, rest))
    os.utime(path, (1.5e9, 1.5e9))
    return session.document.stock


@pytest.mark.parametrize("digests", [False, True])
def test_a_reader_that_reads_more_is_no_outside_change(digests):
    edited = leave_an_edit(without_weights, digests=digests)
    for _ in range(2):
        session = begin()
        assert (session.document.stock, session.outside) == (edited, None)
        assert "changed" not in session.greeting
        assert "keeps the values that were read earlier" in session.notes[0].text
        Path("cod/weights.csv").touch()
        assert session.check_files() == ""
    Path("cod/weights.csv").write_text(WEIGHTS.replace("0.5", "0.55"))
    assert "changed outside" in session.check_files()


def test_nor_is_a_reader_that_reads_other_values_from_files_that_were_only_touched():
    leave_an_edit(lambda stock: stock.with_cells("catch", {(1, 2001): 5}), digests=True)
    Path("cod/catch.csv").touch()
    assert begin().outside is None


@pytest.mark.parametrize("digests", [False, True])
@pytest.mark.parametrize(
    ("name", "text", "keeps_time"),
    [
        ("catch.csv", CATCH.replace("50", "51"), True),
        ("weights.csv", WEIGHTS.replace("0.5", "0.6"), False),
        ("maturity.csv", WEIGHTS, True),
    ],
)
def test_a_real_change_is_noticed_each_time(digests, name, text, keeps_time):
    leave_an_edit(without_weights, digests=digests)
    Path("cod", name).write_text(text)
    if keeps_time:
        os.utime(Path("cod", name), LONG_AGO)
    for _ in range(2):
        assert "changed outside" in begin().greeting


def test_a_change_to_a_file_beside_the_one_opened_is_noticed():
    Assessment(open_stock("simulated")).export("set/index.txt")
    leave_an_edit(lambda stock: stock, digests=True, source="set/weca.txt")
    path = Path("set/natmor.txt")
    path.write_text(path.read_text().replace("0.2", "0.3"))
    os.utime(path, LONG_AGO)
    assert "changed outside" in begin("set/weca.txt").greeting


def test_other_answers_are_not_put_down_to_the_release():
    leave_an_edit(lambda stock: stock, digests=True)
    assert "weights" not in begin(roles={"weights.csv": "none"}).outside.tables


def test_with_nothing_unsaved_the_new_reading_is_taken():
    leave_an_edit(without_weights, digests=True, undone=True)
    session = begin()
    assert ("weights" in session.document.stock.tables, session.document.unsaved) == (True, False)
    assert "reads the same files differently" in session.greeting
