"""A search finds a thing by the words that assessors use for it."""

from yearclass.tui.commands.catalogue import COMMANDS
from yearclass.tui.synonyms import SYNONYMS, synonyms_of
from yearclass.workbench.catalogue import SETTINGS, table_help

TABLES = {
    "retro": "retrospective",
    "SOP": "sum-of-products",
    "TAC": "catch-options",
    "quota": "catch-options",
    "MSE": "rule-test",
    "YPR": "per-recruit",
    "SRR": "stock-recruit",
    "S-R": "stock-recruit",
    "BRP": "reference-points",
    "CPUE": "cpue",
    "ALK": "age-length",
    "ogive": "maturity",
    "Fbar": "summary",
    "mesh": "future-biology",
    "gear": "future-biology",
    "Future biology": "future-biology",
    "Rule test": "rule-test",
    "Find points": "find-points",
    "To Blim": "catch-options",
    "No dome hides much": "verdict",
}
KEYS = {
    "HCR": "target",
    "sigmaR": "recruit_sd",
    "mesh": "selectivity",
    "gear": "selectivity",
    "VPA": "method",
    "Fbar": "mean_f_from",
    "natural mortality": "m",
    "natural mort": "m",
    "replicates": "futures",
    "iterations": "futures",
    "Recruit noise": "recruit_sd",
    "Fish at": "target",
}


def test_every_entry_names_something_that_exists():
    assert set(SYNONYMS["setting"]) <= set(SETTINGS)
    assert set(SYNONYMS["table"]) <= set(table_help())
    assert set(SYNONYMS["command"]) <= {command.name for command in COMMANDS}


def test_the_lists_of_tables_and_settings_put_the_right_one_first(start):
    terminal = start()
    for key, kind, wanted in (("t", "table", TABLES), ("m", "setting", KEYS)):
        picker = terminal.press("escape", key).desk.dialog
        assert {word: picker.matching(word)[0].name for word in wanted} == wanted
        for option in picker.everything:
            for word in synonyms_of(kind, option.name):
                assert option in picker.matching(word)[:5], word


def test_the_palette_finds_them_too(start):
    terminal = start()
    palette = terminal.press("ctrl+p").desk.dialog
    for word in (*TABLES, *KEYS):
        first = palette.matching(word)[0]
        assert any(each.startswith(word.lower()) for each in first.synonyms), word
    assert palette.matching("exit")[0].label == "Quit"
    assert terminal.type("mesh", "enter").desk.form.setting.key == "selectivity"
    assert terminal.command("Table: SOP").desk.tables.table == "sum-of-products"
    assert terminal.command("YPR").desk.tables.table == "per-recruit"
