"""What the tables `fit` and `parameters` have in common, whichever model fills them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from yearclass.engine.arrays import Array, Mask
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.methods.settings import FIXED

FIT_ROW_WORDS = {"Hessian positive": "Positive-definite Hessian"}
"""How the rows that every model's fit table has are shown, where that is not by their labels."""

fit_result = partial(Result, "fit", "Model fit", "Convergence, and the objective function")
parameters_result = partial(Result, "parameters", "Parameters", "Estimates and standard errors")


def with_fixed(name: str, value: float | None, stock: Stock) -> Stock:
    """Return the stock with a parameter fixed at a value or, with None, estimated again."""
    kept = [item for item in FIXED.of(stock) if item.partition("=")[0] != name.lower()]
    fixed = kept if value is None else [*kept, f"{name}={value}"]
    return stock.with_settings(**{FIXED.key: fixed or None})


def fixing_links(
    names: Sequence[str],
    values: Array,
    estimated: Mask,
    fix: Callable[[str, float | None, Stock], Stock],
) -> dict[int, Link]:
    return {
        row: Link("fixes it at this value", partial(fix, name, float(f"{values[row]:.5g}")))
        if estimated[row]
        else Link("estimates it again", partial(fix, name, None))
        for row, name in enumerate(names)
    }


def parameter_sheet(
    names: Sequence[str], values: Array, errors: Array, states: Sequence[str]
) -> Sheet:
    columns = {
        "value": (values, Heading("Value", "", "The parameter's value, on its natural scale")),
        "se": (errors, Heading("s.e.", "", "The standard error of the estimate")),
    }
    return replace(sheet_of("name", names, columns, states), mixed_units=True)
