"""A table takes a role only as the one candidate whose numbers agree."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sheets import (
    CATCH,
    MATURITY,
    WEIGHTS,
    YEARS,
    M,
    csv,
    flags_in,
    folder,
    long_rows,
    printed,
    rows,
    workbook,
)

from yearclass.workbench import StockError, open_stock
from yearclass.workbench.files.formats.tables.names import table_meant
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

TONNES = CATCH * WEIGHTS
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def read(source, **options):
    opened = open_source(source, ReadOptions(**options))
    values = {name: table.values for name, table in opened.stock.tables.items()}
    return values, "\n".join(f"{note.level}: {note.text}" for note in opened.notes)


@pytest.mark.parametrize(
    ("role", "names"),
    [
        (
            "catch",
            "Catch 2007 final|cod_caa|west coast catch|CatchAtAge|catch.n|Cod SD 22-24 catch",
        ),
        ("catch", "catch incl. discards|Landings and discards|catch Q1|cn_A|catch (thousands)"),
        ("weights", "wt|Mean weight in catch|catch.wt|weca|Catch weights (kg)|waa_pma"),
        ("stock-weights", "west|stock.wt|Mean weight at age in the stock|cod_sw"),
        ("maturity", "mat|Proportion mature|Maturity ogive"),
        ("m", "M|ex1_M|Natural mortality|nat_mort"),
        ("index", "survey|IBTS Q 1 index|survey catch at age|catch per unit effort"),
        ("", "catch in weight|catch (t)|catch_t|catch tonnes|Catch ('000 t)|catch_old|catch %"),
        ("", "discards|discard weights|weights sd|weight_se|survey weights|length-weight|mo_raw"),
        ("", "catch at length|index cv|index.var|harvest|stock.n|west coast|M backup|catch kg"),
    ],
)
def test_what_names_mean(role, names):
    assert {name: table_meant(name) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), role
    )


@pytest.mark.parametrize("save", [folder, workbook])
@pytest.mark.parametrize(
    "name", ["discard weights", "weights_old", "weight sd", "landings weights"]
)
def test_near_names_are_left_out_with_advice_that_works(cli, save, name):
    source = save({"catch": CATCH, name: WEIGHTS, "discards": CATCH / 10})
    tables, said = read(source)
    assert list(tables) == ["catch"]
    weights, discards = sorted(flags_in(said), reverse=True)
    assert said.count("warning") == 2
    assert_allclose(printed(cli("table", source, "weights", *weights)[1]), WEIGHTS)
    assert_allclose(printed(cli("table", source, "catch", *discards)[1]), CATCH * 1.1)


def test_rival_catches_are_asked_about(cli):
    book = workbook({"catch": TONNES, "catch numbers": CATCH})
    first, second = flags_in(cli("table", book, "catch")[2])
    assert_allclose(printed(cli("table", book, "catch", *first)[1]), TONNES)
    assert_allclose(printed(cli("table", book, "catch", *second)[1]), CATCH)


def test_weights_tell_tonnes_from_numbers():
    tables, said = read(workbook({"catch": TONNES, "catch numbers": CATCH, "weights": WEIGHTS}))
    assert_allclose(tables["catch"], CATCH)
    assert "times the weights" in said


@pytest.mark.parametrize("title", ["catch (tonnes)", "catch (t)", "catch", "yield", "catch_kg"])
def test_a_column_of_tonnes_is_not_the_catch(title):
    columns = zip(*map(long_rows, (CATCH, TONNES, WEIGHTS)), strict=True)
    body = [[*n, t[-1], w[-1]] for n, t, w in columns]
    tables, said = read(
        csv("numbers-and-tonnes.csv", [["age", "year", "number", title, "wt"], *body])
    )
    assert_allclose(tables["catch"], CATCH)
    assert_allclose(tables["weights"], WEIGHTS)
    assert "weight_unit" not in said


@pytest.mark.parametrize(
    ("tables", "role", "cause"),
    [
        ({"catch": CATCH, "catch weight": TONNES}, "weights", "as tonnes at age do"),
        ({"catch": CATCH, "mat": MATURITY[::-1]}, "maturity", "falls with age"),
        ({"catch": CATCH / CATCH.sum(axis=0)}, "catch", "as shares do"),
        ({"catch": rows(TONNES, "Catch at age (tonnes)")}, "catch", '"tonnes"'),
        ({"data": rows(WEIGHTS, "Mean weight at age")}, "catch", "seems to hold weights"),
        ({"catch": CATCH, "wt a": WEIGHTS, "wt b": WEIGHTS * 2}, "weights", "which table"),
    ],
)
def test_doubts_are_asked_and_every_answer_opens(cli, tables, role, cause):
    book = workbook(tables)
    code, _, errors = cli("table", book, "catch")
    assert (code, cause in errors) == (1, True)
    assert {cli("table", book, "catch", *flag)[0] for flag in flags_in(errors)} == {0}
    assert cli("table", book, role, *flags_in(errors)[-1])[0] == 0


def test_hidden_sheets_are_taken_only_when_asked_for(cli):
    tables = {"catch": CATCH * 2, "weights": WEIGHTS, "Catch final": CATCH}
    found, said = read(workbook(tables, hidden=("catch", "weights")))
    assert list(found) == ["catch"]
    assert_allclose(found["catch"], CATCH)
    assert "warning: book.xlsx, sheet weights is left out: it is hidden" in said
    errors = cli("table", workbook({"catch": CATCH, "Notes": [["x"]]}, hidden=["catch"]))[2]
    assert_allclose(printed(cli("table", "book.xlsx", "catch", *flags_in(errors)[0])[1]), CATCH)


@pytest.mark.parametrize("name", ["catch_raw", "Copy of catch", "sample", "landings", "cod 7.g"])
def test_a_file_opened_alone_is_the_version_wanted(name):
    assert_allclose(read(csv(f"{name}.csv", rows(CATCH)))[0]["catch"], CATCH)


def test_landings_serve_when_there_is_nothing_else():
    tables, said = read(folder({"landings numbers": CATCH, "landings weights": WEIGHTS}))
    assert list(tables) == ["catch", "weights"]
    assert "is of the landings" in said


@pytest.mark.parametrize("fleets", [("fleet 1", "fleet 2"), ("gillnet", "trawl")])
def test_fleets_are_summed_and_their_weights_averaged(fleets):
    a, b = fleets
    tables = {
        f"catch {a}": rows(CATCH * 3, "(thousands)"),
        f"catch {b}": rows(CATCH * 1000, "(fish)"),
    }
    found, said = read(folder(tables | {f"weights {b}": WEIGHTS * 2, f"weights {a}": WEIGHTS}))
    assert_allclose(found["catch"], CATCH * 4)
    assert_allclose(found["weights"], WEIGHTS * 1.25)
    assert "assumption: The catch is the sum of" in said


def test_a_total_beside_its_fleets_is_not_added_to_them():
    tables = {"catch fleet 1": CATCH, "catch fleet 2": CATCH * 2, "catch all fleets": CATCH * 3}
    assert_allclose(read(folder(tables))[0]["catch"], CATCH * 3)


def test_catches_that_may_be_versions_are_summed_only_when_asked(cli):
    errors = cli("table", folder({"catch_A": CATCH, "catch_B": CATCH * 2}), "catch")[2]
    sums = [printed(cli("table", "stock", "catch", *flag)[1]).sum() for flag in flags_in(errors)]
    assert_allclose(sums, CATCH.sum() * np.array([1, 2, 3]))


def test_tables_on_one_sheet_go_by_their_titles():
    sheet = [*rows(WEIGHTS * 1000, "Weights (g)"), [], *rows(CATCH, "Catch (millions)")]
    stock = open_stock(workbook({"Data": sheet}))
    assert_allclose(stock.tables["catch"].values, CATCH)
    assert stock.settings.items() >= {"number_unit": "millions", "weight_unit": "g"}.items()


def test_an_untitled_table_beside_the_catch_is_a_warning(cli):
    book = workbook(
        {"Data": [[*a, "", *b] for a, b in zip(rows(CATCH), rows(WEIGHTS), strict=True)]}
    )
    _, out, errors = cli("table", book, "catch")
    assert_allclose(printed(out), CATCH)
    assert_allclose(printed(cli("table", book, "weights", *flags_in(errors)[0])[1]), WEIGHTS)


def flr(slots, units, *, names=()):
    header = ["slot", "age", "year", "unit", "season", "area", "iter", "data", "units", *names]
    return [header] + [
        [slot, age, year, "unique", "all", "unique", 1, value, units.get(slot, "NA"), *more]
        for (slot, *more), values in slots.items()
        for age, year, value in long_rows(values)
    ]


def test_an_flstock_frame():
    slots = {
        ("catch.n",): CATCH,
        ("catch.wt",): WEIGHTS,
        ("discards.n",): CATCH / 4,
        ("discards.wt",): WEIGHTS * 0.7,
        ("landings.n",): CATCH * 0.75,
        ("landings.wt",): WEIGHTS * 1.1,
        ("stock.n",): CATCH * 5,
        ("stock.wt",): WEIGHTS * 0.9,
        ("m",): M,
        ("mat",): MATURITY,
        ("harvest",): M * 2,
        ("harvest.spwn",): M * 0,
        ("m.spwn",): M / 3,
    }
    header, *body = flr(slots, {"catch.n": "10^6", "catch.wt": "kg", "m": "m", "harvest": "f"})
    totals = [["catch", "all", y, "unique", "all", "unique", 1, 9, "t"] for y in YEARS]
    numbered = [[n, *row] for n, row in enumerate([*totals, *body], start=1)]
    tables, said = read(csv("ple4.csv", [["", *header], *numbered]))
    wanted = {"catch": CATCH, "weights": WEIGHTS, "stock-weights": WEIGHTS * 0.9, "m": M}
    wanted |= {"maturity": MATURITY, "f-before-spawning": M * 0, "m-before-spawning": M / 3}
    wanted |= {"landed-share": M * 0 + 0.75, "landings-weights": WEIGHTS * 1.1}
    wanted |= {"discard-weights": WEIGHTS * 0.7}
    assert tables.keys() == wanted.keys()
    for name, values in wanted.items():
        assert_allclose(tables[name], values)
    assert "number_unit is millions" in said
    assert "warning" not in said


def test_an_flindices_frame_is_no_rival_to_the_catch():
    slots = {
        (slot, survey): CATCH / size
        for survey, size in (("IBTS", 10), ("BTS", 20))
        for slot in ("index", "index.var", "catch.n", "catch.wt")
    }
    tables, _ = read(folder({"catch": CATCH, "idx": flr(slots, {}, names=["cname"])}))
    assert list(tables) == ["catch", "index-ibts", "index-bts"]
    assert_allclose(tables["index-bts"], CATCH / 20)


def test_seasons_are_summed_and_iterations_are_asked_about():
    body = [*long_rows(CATCH, 1), *long_rows(CATCH * 2, 2)]
    seasons = csv("a.csv", [["season", "age", "year", "data"], *body])
    assert_allclose(read(seasons)[0]["catch"], CATCH * 3)
    iterations = csv("b.csv", [["iter", "age", "year", "data"], *body])
    with pytest.raises(StockError, match=r"catch_from='iter 2' \([^)]*\)\.$"):
        open_stock(iterations)
    assert_allclose(open_stock(iterations, catch_from="iter 2").tables["catch"].values, CATCH * 2)


def test_the_unit_in_the_corner():
    book = workbook({"caa": rows(CATCH, corner=1000000), "wt": rows(WEIGHTS * 1000, corner="g")})
    stock = open_stock(book)
    assert_allclose(stock.tables["catch"].values, CATCH)
    assert (stock.setting("number_unit"), stock.setting("weight_unit")) == ("millions", "g")


SURVEY = CATCH / 100
LAYOUTS = {
    "years down": [
        ["year", 1, 2, 3, 4],
        *([y, *row] for y, row in zip(YEARS, SURVEY.T, strict=True)),
    ],
    "no corner": rows(SURVEY, corner=""),
    "worded": [["", *YEARS], *([f"Age {age}", *row] for age, *row in rows(SURVEY)[1:])],
    "long": [["age", "year", "cpue"], *long_rows(SURVEY)],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["survey", "index"])
def test_a_survey_by_age_and_year_is_one_index(layout, name):
    tables, _ = read(folder({"catch": CATCH, name: LAYOUTS[layout]}))
    assert list(tables) == ["catch", f"index-{name}"]
    assert_allclose(tables[f"index-{name}"], SURVEY)


def test_numbered_rows_that_may_be_indices_are_asked_about(cli):
    errors = cli("table", folder({"catch": CATCH, "cpue": rows(SURVEY[:2], corner="")}))[2]
    at_age, totals = flags_in(errors)
    assert_allclose(printed(cli("table", "stock", "index-cpue", *at_age)[1]), SURVEY[:2])
    assert_allclose(printed(cli("table", "stock", "total-cpue-2", *totals)[1])[:, 0], SURVEY[1])


def test_frasyr_has_a_row_for_each_index():
    tables, _ = read(folder({"caa": CATCH, "index": rows(SURVEY, corner="")}))
    assert list(tables) == ["catch", *(f"total-index-{n}" for n in range(1, 5))]


def test_a_survey_of_one_value_a_year():
    tables, _ = read(
        folder({"catch": CATCH, "survey": [["year", "biomass"], [2001, 5], [2002, 7]]})
    )
    assert tables["total-survey"].tolist() == [[5], [7]]


def test_files_that_need_different_answers(cli):
    csv("stock/catch.csv", [["", 1, 2, 3], [1, "1,234", "2,345", "3,456"], [2, 5, 6, 7]], ";")
    csv("stock/weights.csv", [["", 1, 2], *([year, "1,125", "2,125"] for year in (1, 2, 3))], ";")
    right = {"catch.csv=point", "catch.csv=rows", "weights.csv=comma", "weights.csv=columns"}
    flags = []
    for _ in right:
        offered = flags_in(cli("table", "stock", "catch", *flags)[2])
        flags += next(flag for flag in offered if flag[1] in right)
    assert printed(cli("table", "stock", "catch", *flags)[1])[0].tolist() == [1234, 2345, 3456]
    stock = open_stock(
        "stock",
        decimal={"catch.csv": "point", "weights": "comma"},
        ages_in={"catch.csv": "rows", "weights.csv": "columns"},
    )
    assert stock.tables["weights"].column(3).tolist() == [1.125, 2.125]


def test_roles_are_obeyed_and_misspellings_refused():
    folder({"a": CATCH, "b": WEIGHTS, "weights": WEIGHTS * 2, "m": M})
    stock = open_stock("stock", read={"a.csv": "catch", "B": "weights", "m.csv": "none"})
    assert list(stock.tables) == ["catch", "weights"]
    assert_allclose(stock.tables["weights"].values, WEIGHTS)
    with pytest.raises(StockError, match=r'"c\.csv"\. Choose from: "a\.csv", "b\.csv"'):
        open_stock("stock", read={"c.csv": "catch"})
    with pytest.raises(StockError, match='Did you mean "weights"'):
        open_stock("stock", read={"b.csv": "wieghts"})


@pytest.mark.parametrize(
    "title",
    [
        "Age composition of the catch (millions)",
        "Total international catch at age, SOP corrected",
        "Catch in numbers; landings were 5000 tonnes in 2006",
        "Catch at age (raised from length samples)",
        "Number of fish caught, 1-4 years old",
    ],
)
def test_remarks_in_a_title_raise_no_question(title):
    assert_allclose(read(workbook({"Data": rows(CATCH, title)}))[0]["catch"], CATCH)


def test_what_looks_like_weights_is_not_guessed_to_be_the_catch():
    with pytest.raises(StockError, match="which table is the catch"):
        open_stock(folder({"N": CATCH, "W": WEIGHTS}))


def test_columns_by_age_give_way_to_a_table_of_their_own():
    biology = [["age", "weight", "maturity"], *([a, a / 2, a / 4] for a in range(1, 5))]
    tables, _ = read(folder({"catch": CATCH, "weights": WEIGHTS, "biology": biology}))
    assert_allclose(tables["weights"], WEIGHTS)
    assert tables["maturity"].ravel().tolist() == [0.25, 0.5, 0.75, 1]
