"""A unit comes from a title only if there is one, and the numbers agree with it."""

import pytest
from numpy.testing import assert_allclose
from sheets import CATCH, WEIGHTS, YEARS, flags_in, folder, printed, rows

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("size", "titles"),
    [
        (1, "(fish)|in individuals|(number of fish)"),
        (1e3, "(1000 fish)|(000 fish)|(1,000 individuals)|('000)|000s|x1000|Numbers*10**-3|(10³)"),
        (1e3, "in thousands of fish|(units : thousands )|1000's|(1 000)|(千尾)|2001-2006 (000)"),
        (1e6, "(10⁶ fish)|('000 000)|(x10⁶)|(mill.)|1e+06|in millions|(x 1,000,000)|(百万尾)"),
        (None, "below 1000 m|per 1000 hooks|1990-2000|(2000)|Mill Bay|all fish|quota 12 000)"),
    ],
)
def test_numbers(size, titles):
    for title in titles.split("|"):
        assert fish_stated(f"Catch {title}") == ({size} if size else set()), title


@pytest.mark.parametrize(
    ("size", "titles"),
    [
        (1e-6, "weights (g)|weight_g|Weight in g|weights [g]|wt, g|in grams|weight (g/fish)"),
        (1e-3, "Sole in 7.f and 7.g: weights (kg)|VIIf,g kilograms"),
        (
            None,
            "Sole in VIIf,g: weights|Weights 7.g|Weights in 7 f, g|VII(g)|G. morhua|e.g. weights",
        ),
        (None, "Weights 27.7.e-g|Table 3(g)|weight at age G. morhua|Weights in year t+1"),
    ],
)
def test_weights(size, titles):
    for title in titles.split("|"):
        assert tonnes_stated(title) == ({size} if size else set()), title


@pytest.mark.parametrize("title", ["(g)", "Cod"])
def test_weights_in_two_units_are_converted(cli, title):
    tables = {"weights": rows(WEIGHTS, "(kg)"), "stock weights": rows(WEIGHTS * 900, title)}
    _, out, errors = cli("table", folder({"catch": CATCH, **tables}), "stock-weights", "--verbose")
    assert_allclose(printed(out), WEIGHTS * 0.9)
    assert "stock weights.csv is multiplied by 0.001" in errors


def test_units_with_no_name_here_are_converted():
    stock = open_stock(folder({"catch": rows(CATCH, "(10^4)"), "weights": rows(WEIGHTS, "(lb)")}))
    assert_allclose(stock.tables["catch"].values, CATCH * 10)
    assert_allclose(stock.tables["weights"].values, WEIGHTS * 0.45359237)
    assert (stock.setting("number_unit"), stock.setting("weight_unit")) == ("thousands", "kg")


LANDINGS = [["year", "landings"], *zip(YEARS, (CATCH * WEIGHTS).sum(axis=0), strict=True)]


@pytest.mark.parametrize(
    ("tables", "answer"),
    [
        ({"weights": rows(WEIGHTS, "(g)")}, "weight_unit=kg"),
        ({"weights": rows(WEIGHTS, "Weights, for a catch in tonnes")}, "weight_unit=kg"),
        ({"weights": rows(WEIGHTS * 2000, "(kg)"), "catch": CATCH / 2}, "weight_unit=g"),
        ({"weights": rows(WEIGHTS, "(kg)"), "sw": rows(WEIGHTS, "(g)")}, "weight_unit=kg"),
        ({"catch": rows(CATCH, "thousands or millions")}, "number_unit=thousands"),
        ({"catch": rows(CATCH, "(millions)"), "fishery": LANDINGS}, "number_unit=thousands"),
    ],
)
def test_a_doubtful_unit_is_asked_about(cli, tables, answer):
    folder({"catch": CATCH, "weights": rows(WEIGHTS, "(kg)"), **tables})
    code, _, errors = cli("table", "stock", "catch")
    assert code == 1
    assert ["--set", answer] in flags_in(errors)
    assert {cli("table", "stock", "catch", *flag)[0] for flag in flags_in(errors)} == {0}
    key, unit = answer.split("=")
    with pytest.raises(StockError, match=f"{key}='{unit}'"):
        open_stock("stock")
    summary = Assessment(open_stock("stock", **{key: unit})).table("summary")
    assert_allclose(summary["yield"], (CATCH * WEIGHTS).sum(axis=0))


def test_unlikely_weights_with_no_unit_are_a_warning(cli):
    folder({"catch": CATCH, "weights": WEIGHTS * 400})
    assert "set weight_unit=g" in cli("table", "stock", "catch")[2]
    assert "warning" not in cli("table", "stock", "catch", "--set", "weight_unit=g")[2]
