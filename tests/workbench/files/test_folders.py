"""Saving over a folder, and what a folder's name and contents say."""

from pathlib import Path

import pytest
from made_up import frames, made_up

from yearclass.workbench import StockError, open_stock, save_stock

SURVEYED, BARE = made_up(), made_up({"catch": frames()["catch"]})
CATCH = "age,2001,2002\n1,50,60\n2,30,20\n"


def write(folder, files):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        Path(folder, name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def test_stale_tables_go_and_other_files_stay():
    save_stock(SURVEYED, "mine")
    write("mine", {"notes.csv": "Mine"})
    with pytest.raises(StockError, match="Pass overwrite=True"):
        save_stock(BARE, "mine")
    save_stock(BARE, "mine", overwrite=True)
    assert contents("mine").keys() == {"stock.toml", "catch.csv", "notes.csv"}
    assert open_stock("mine") == BARE


@pytest.mark.parametrize(
    "files",
    [
        {"catch.csv": CATCH},
        {"weights.csv": CATCH},
        {"stock.toml": "[shares]\nprice = 3\n"},
        {"stock.toml": "format = 2\n"},
        {"stock.toml": "format = 1\n", "index-notes.csv": "Ask about 1998"},
    ],
)
def test_only_a_stock_is_replaced(files):
    write("theirs", files)
    with pytest.raises(StockError, match="replaced"):
        save_stock(BARE, "theirs", overwrite=True)
    assert contents("theirs") == files


def test_import_overwrites_when_asked(cli):
    save_stock(SURVEYED, "mine")
    write("raw", {"catch.csv": CATCH})
    assert "Add --overwrite" in cli("import", "raw", "mine")[2]
    assert "no such table: index-trawl.csv" in cli("import", "raw", "mine", "--overwrite")[2]
    assert open_stock("mine").years == range(2001, 2003)
    assert "no stock.toml" in cli("import", "mine", "raw", "--overwrite")[2]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("folder", ["ling", "ling/input", "ling/Data", "ling/data/input"])
def test_a_folder_called_input_takes_its_parents_name(folder):
    write(folder, {"catch.csv": CATCH})
    assert open_stock(folder).name == "ling"


def test_a_folder_of_folders_names_them(cli):
    write("ling/input", {"catch.csv": CATCH})
    assert "Open one of them: ling/input." in cli("run", "ling")[2]


def test_the_advice_on_a_forecasts_inputs_works(cli):
    settings = "setting,value\nweight_unit,kg\nfirst,2018\nfrom,2\nto,6\nrecruits,1330.5\n"
    write("ling", {"at_age.csv": "age,numbers,m\n1,90,0.2\n2,40,0.2\n", "settings.csv": settings})
    assert "move them to start-numbers.csv" in cli("run", "ling")[2]
    moved = {"at_age.csv": "age,m\n1,0.2\n2,0.2\n", "start-numbers.csv": "age,2024\n1,90\n2,40\n"}
    write("ling", moved)
    assert cli("table", "ling", "start-numbers", "--read", "settings.csv=none")[0] == 0
