"""Ito's selectivity, derived from a run at high terminal F."""

from typing import cast

from yearclass.engine.cohort.backward import Method
from yearclass.engine.cohort.selectivity import derive_selectivity
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.window import catch, full_age_row, window
from yearclass.workbench.methods.cohort.running import oldest_age
from yearclass.workbench.methods.cohort.settings import ZERO_CATCH
from yearclass.workbench.methods.method import METHOD, is_untuned

# Ito (1982) averaged 1963-74 of 1963-79, to keep clear of the terminal year.
_YEARS_LEFT_OUT = 5


def with_derived_selectivity(stock: Stock) -> tuple[Stock, str]:
    """Return the stock with selectivity from a run at high terminal F, and a message to show."""
    analysis = Analysis(stock)
    used = window(analysis)
    years = used.years[: max(len(used.years) - _YEARS_LEFT_OUT, (len(used.years) + 1) // 2)]
    with used.naming_cells():
        factors = derive_selectivity(
            catch(analysis),
            m=natural_mortality(analysis),
            full_age=full_age_row(analysis),
            years=len(years),
            method=cast(Method, analysis[METHOD]) if is_untuned(stock) else "pope",
            oldest=oldest_age(analysis),
            zero_catch=analysis[ZERO_CATCH],
        )
    values = [float(f"{factor:.4g}") for factor in factors]
    unused_ages = values[:1] * (used.ages.start - stock.ages.start)
    return (
        stock.with_settings(selectivity=unused_ages + values, last_year_rule=None),
        f"Selectivity at ages {spans(used.ages[: len(values)])} is now the mean F of "
        f"{spans(years)} in a run at terminal F 5.",
    )
