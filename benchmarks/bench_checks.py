"""How often a planted slip is found, and the influence map against editing each cell."""

from collections.abc import Iterable, Iterator

import numpy as np
from ratios import Ratio, milliseconds

from yearclass.engine.checks.outliers import find_outliers
from yearclass.workbench import Stock, open_stock
from yearclass.workbench.advice.forecast.tables import projection
from yearclass.workbench.checks.influence import influence
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.history import history


def found_share(stock: Stock) -> float:
    """Of all the cells with fish, each multiplied and divided by 10, those in the top three."""
    catch, found = stock.tables["catch"].values, []
    for age, year in np.argwhere(catch > 0).tolist():
        for factor in (10, 0.1):
            slipped = catch.copy()
            slipped[age, year] *= factor
            found.append((age, year) in [(s.age, s.year) for s in find_outliers(slipped)[:3]])
    return float(np.mean(found))


def in_turn(stock: Stock, ages: Iterable[int], years: Iterable[int]) -> np.ndarray:
    """The change in percent, from editing each cell as the app would, with stages reused."""
    first, name = Analysis(stock), stock.setting("influence_on")

    def result(analysis: Analysis) -> float:
        if name == "catch":
            return projection(analysis).table.over([stock.setting("advice_year")], [name]).item()
        return MEASURES[name].values(analysis)[-1]

    def edited(age: int, year: int) -> float:
        more = 1.1 * stock.tables["catch"].over([age], [year]).item()
        return result(Analysis(stock.with_cells("catch", {(age, year): more}), reuse=first))

    now = result(first)
    return 100 * (np.array([[edited(age, year) for year in years] for age in ages]) / now - 1)


def measure() -> Iterator[Ratio]:
    for name, least in (("goa-perch", 0.9), ("aleutian-perch", None), ("bering-perch", None)):
        share = 100 * found_share(open_stock(name))
        yield Ratio(f"slips found in {name}", share, "all", 100, "%", least=least)
    for name in ("biomass", "catch"):
        stock = open_stock("goa-perch").with_settings(influence_on=name)
        ours, theirs = milliseconds(
            lambda stock=stock: influence(Analysis(stock)),
            lambda stock=stock: in_turn(stock, range(5, 21), stock.years),
            repeats=3,
        )
        yield Ratio(f"the influence map of {name}", ours, "cell by cell", theirs, "ms", most=0.1)
    stock = open_stock("simulated")
    ours, fit = milliseconds(lambda: influence(Analysis(stock)), lambda: history(Analysis(stock)))
    yield Ratio("the statistical model's influence map", ours, "one fit", fit, "ms", most=5)
