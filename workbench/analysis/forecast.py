"""The forecast from the reconstruction's survivors."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.projection import project
from yearclass.engine.summaries.biomass import alive_at_spawning
from yearclass.workbench.analysis.abundance import mean_f_ages, mean_f_rows
from yearclass.workbench.analysis.biology import input_values, maturity, weights
from yearclass.workbench.analysis.history import history
from yearclass.workbench.analysis.stages import Analysis, stage
from yearclass.workbench.analysis.window import window
from yearclass.workbench.problems import NoData, StockError
from yearclass.workbench.settings import forecast as settings
from yearclass.workbench.table import Table
from yearclass.workbench.wording import spans

COLUMNS = ("biomass", "ssb", "catch", "f", "recruits", "numbers")


@stage
def forecast(analysis: Analysis) -> Table:
    run, years = history(analysis), window(analysis).years
    count, recruit_years = analysis[settings.AVERAGE_YEARS], analysis[settings.RECRUIT_YEARS]
    recent: Callable[[Array], Array] = lambda values: values[:, -count:].mean(axis=1)  # noqa: E731
    pattern, m, level = recent(run.f), recent(run.m), analysis[settings.FORECAST_F]
    scale = pattern[mean_f_rows(analysis)].mean()
    if not scale > 0:
        raise StockError("The ages of mean F were not fished lately, so F has no scale.")
    f = pattern * level / scale
    analysis.assume(
        f"The forecast holds mean F (ages {spans(mean_f_ages(analysis))}) at {level:g}, with the "
        f"mean biology of {spans(years[-count:])} and recruitment of "
        f"{spans(years[-recruit_years:])}."
    )
    ahead = range(years.stop, years.stop + analysis[settings.FORECAST_YEARS])
    recruits = float(run.numbers[0, -recruit_years:].mean())
    future = project(
        run.survivors, f=f, m=m, recruits=recruits, years=len(ahead), plus_group=run.plus_group
    )
    columns = dict.fromkeys(COLUMNS, np.full(len(ahead), np.nan))
    columns |= {"f": np.full(len(ahead), level), "recruits": future.numbers[0]}
    columns["numbers"] = future.numbers.sum(axis=0)
    with suppress(NoData):
        weight = weights(analysis)
        columns["biomass"] = recent(weight.stock) @ future.numbers
        columns["catch"] = recent(weight.mid_year) @ future.catch
        alive = alive_at_spawning(
            f,
            m,
            f_before=recent(input_values(analysis, "f-before-spawning")),
            m_before=recent(input_values(analysis, "m-before-spawning")),
        )
        columns["ssb"] = (
            recent(weight.stock) * recent(maturity(analysis)) * alive
        ) @ future.numbers
    return Table(tuple(ahead), COLUMNS, np.column_stack(list(columns.values())), "year")
