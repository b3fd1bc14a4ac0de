"""Settings that several methods and subjects share."""

import re
from dataclasses import dataclass

from yearclass.workbench.core.kinds import AsWritten, Number, Whole
from yearclass.workbench.core.numerals import typed_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import exact, quoted
from yearclass.workbench.data.settings import FIRST_AGE, OLDEST_AGE
from yearclass.workbench.methods.method import method_of

A_STEEPNESS = Number(0.2, 1, above_low=True, step=0.01)
FEWEST_DRAWS = 80
DRAWS: Setting[int] = Setting(
    "draws",
    "Draws",
    Whole(FEWEST_DRAWS, 10_000),
    1000,
    "The number of draws from the posterior, or of bootstrap replicates.",
    applies=lambda stock: method_of(stock).draws is not None,
)

RECRUIT_LAG: Setting[int] = Setting(
    "recruit_lag",
    "  Lag",
    Whole(0, OLDEST_AGE),
    Derived("the first age", FIRST_AGE.of),
    "The number of years from spawning to recruitment.",
    unit="years",
)
SEED: Setting[int] = Setting(
    "seed",
    "Seed",
    Whole(0, 999_999_999),
    1,
    "The random seed. The same seed gives the same random numbers in every scenario.",
)

AN_F = Number(0, 10, above_low=True, step=0.01)
TERMINAL_F: Setting[float] = Setting(
    "terminal_f",
    "Terminal F",
    AN_F,
    0.3,
    "The assumed F in the last year and at the oldest age. Each cohort is back-calculated from it.",
    unit="per year",
    assumed=True,
)


@dataclass(frozen=True)
class NamedValues(AsWritten):
    """Pairs like m=0.05, with spaces between."""

    bounds: str = "name=value name=value"

    def read(self, given: object) -> tuple[str, ...]:
        text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        pairs = {}
        for item in re.split(r"[\s;]+|,(?![0-9])", re.sub(r"\s*=\s*", "=", text.lower())):
            name, equals, value = item.partition("=")
            if item not in ("", "none"):
                if not (name and equals):
                    raise StockError(f"{quoted(item)} is not like {self.bounds}.")
                pairs[name] = exact(typed_number(value))
        return tuple(f"{name}={value}" for name, value in pairs.items())

    def write(self, value: tuple[str, ...]) -> str:
        return " ".join(value) or "none"

    def nudge(self, value: tuple[str, ...], direction: int) -> tuple[str, ...]:
        raise StockError("Type a list here, or press Enter on a row of the Parameters table.")


FIXED: Setting[tuple[str, ...]] = Setting(
    "fixed",
    "Fixed parameters",
    NamedValues(),
    (),
    "These parameters are held at a value and not estimated. Use their names in the Parameters "
    "table, as in m=0.05.",
)


def fixed_values(analysis: Analysis) -> dict[str, float]:
    pairs = (item.split("=") for item in analysis[FIXED])
    return {name: float(value) for name, value in pairs}
