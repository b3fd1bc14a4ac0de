"""The stock and its scenarios, each with its analysis."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis

CURRENT = "current"


class Case(NamedTuple):
    name: str
    letter: str
    """What marks it in charts."""
    analysis: Analysis | StockError


def cases(analysis: Analysis) -> Iterator[Case]:
    stock = analysis.stock
    yield Case(CURRENT, "*", analysis)
    for index, name in enumerate(stock.scenarios):
        letter = ascii_uppercase[index % len(ascii_uppercase)]
        try:
            changed: Analysis | StockError = analysis.variant(name, stock.with_scenario(name))
        except StockError as error:
            changed = error
        yield Case(name, letter, changed)
