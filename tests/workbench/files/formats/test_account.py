"""Every file is accounted for once, and fleets are combined alike in every format."""

import random
import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from other_formats import ASAP, LOWESTOFT, data, read, write_sam
from references import ROOT
from sheets import CATCH, WEIGHTS, M, csv, folder, rows, workbook

from yearclass.workbench import StockError
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions


def pool():
    """Files of every format, and some of none."""
    Path("pool/figures").mkdir(parents=True)
    for name, table in {
        "catch": CATCH,
        "weights": WEIGHTS,
        "m_old": M,
        "survey": CATCH / 9,
    }.items():
        csv(f"pool/{name}.csv", rows(table))
    others = {"asap.dat": ASAP, "notes.md": "Hello", "empty.csv": "", "model.cfg": "$corFlag\n1"}
    for name, text in (LOWESTOFT | others | {"broken.rds": "no"}).items():
        Path("pool", name).write_text(text)
    Path(workbook({"Sheet1": M})).rename("pool/natmor.xlsx")
    for name in ("model.RData", "indices.rds", "tables.RData"):
        shutil.copy(ROOT / "tests/fixtures/r" / name, "pool")
    return sorted(Path("pool").iterdir())


def test_every_file_in_a_folder_is_read_or_left_out_with_a_reason():
    files, rng, opened_count = pool(), random.Random(2), 0
    mains = [Path("pool", name) for name in ("catch.csv", "cn.txt", "asap.dat", "model.RData")]
    for trial in range(80):
        (place := Path(f"s{trial}")).mkdir()
        chosen = sorted({rng.choice(mains), *rng.sample(files, rng.randint(1, 8))})
        for each in chosen:
            (shutil.copytree if each.is_dir() else shutil.copy)(each, place / each.name)
        try:
            opened = open_source(place, ReadOptions())
        except StockError:
            continue
        opened_count += 1
        for name in (each.name for each in chosen):
            items = [item for item in opened.contents if name in item.origin]
            assert items, (name, chosen)
            assert all(item.table or item.summary for item in items)
            own = [item for item in items if item.origin == name]
            assert len(own) < 2 or all(item.table for item in own), (name, chosen)
            assert any(name in note.text for note in opened.notes)
    assert opened_count > 35


def test_the_same_fleets_open_alike_as_csv_and_as_sams_files():
    fleets = {"cn_A": [30, 10, 2], "cn_B": [10, 0, 6], "cw_A": [1, 2, 3], "cw_B": [0.6, 1, 5]}
    texts = {f"{n}.dat": data(2 + ("cw" in n), " ".join(map(str, v))) for n, v in fleets.items()}
    from_dat = read(write_sam({"cn.txt": None, "cw.txt": None} | texts))[0].tables
    by_year = {
        name: [["age", 2001, 2002, 2003], *([age, *[v] * 3] for age, v in enumerate(each, 1))]
        for name, each in fleets.items()
    }
    from_csv = read(folder(by_year))[0].tables
    wanted = {"catch": [40, 10, 8], "weights": [0.9, 2, 4.5], "catch-a": [30, 10, 2]}
    for name, column in (wanted | {"catch-b": [10, 0, 6], "weights-b": [0.6, 1, 5]}).items():
        assert_allclose(from_dat[name].values[:, 0], column)
        assert_allclose(from_csv[name].values[:, 0], column)


@pytest.mark.parametrize("total", [{}, {"catch total": 3 * CATCH}])
def test_gears_are_kept_beside_the_total(total):
    stock, said = read(folder({"catch trawl": CATCH, "catch gillnet": 2 * CATCH} | total))
    assert_allclose(stock.tables["catch"].values, 3 * CATCH)
    assert_allclose(stock.tables["catch-gillnet"].values, 2 * CATCH)
    assert_allclose(stock.tables["catch-trawl"].values, CATCH)
    assert "left out" not in said
