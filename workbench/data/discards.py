"""The parts of the catch that are landed and discarded."""

from dataclasses import dataclass

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_weights
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.biology import input_values, tonnes_per_unit
from yearclass.workbench.data.inputs import DISCARD_WEIGHTS, LANDED_SHARE, LANDINGS_WEIGHTS
from yearclass.workbench.data.window import known_catch, window


def has_discards(stock: Stock) -> bool:
    return LANDED_SHARE.name in stock.tables


@dataclass(frozen=True)
class CatchSplit:
    """Arrays are (age, year), and weights are tonnes for one unit of numbers."""

    landed_share: Array
    landings_weights: Array
    discard_weights: Array

    @property
    def landed(self) -> Array:
        """The weight landed per unit of numbers caught."""
        return self.landed_share * self.landings_weights

    @property
    def discarded(self) -> Array:
        """The weight discarded per unit of numbers caught."""
        return (1 - self.landed_share) * self.discard_weights


@stage
def split(analysis: Analysis) -> CatchSplit | None:
    """Return the split into landings and discards, or None for a stock with no discards."""
    if not analysis.read(has_discards):
        return None
    used = window(analysis)

    def weights_in(name: str) -> Array:
        if analysis.table(name) is None:
            analysis.assume(f"There is no table {name}, so the catch weights are used.")
            name = "weights" if analysis.table("weights") else "stock-weights"
        return input_values(analysis, name, used.pooled_ages) * tonnes_per_unit(analysis)

    share = input_values(analysis, LANDED_SHARE.name, used.pooled_ages)
    catch, ages = known_catch(analysis), len(used.ages)
    return CatchSplit(
        pool_weights(share, catch, ages),
        pool_weights(weights_in(LANDINGS_WEIGHTS.name), catch * share, ages),
        pool_weights(weights_in(DISCARD_WEIGHTS.name), catch * (1 - share), ages),
    )
