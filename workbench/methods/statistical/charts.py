"""Charts of the statistical model's fit."""

from yearclass.engine.arrays import floats
from yearclass.workbench.core.chart import Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.statistical.model import block_starts
from yearclass.workbench.methods.statistical.tables import fitted_selectivity, profile


def _selectivity(analysis: Analysis, cursor: Cursor) -> Chart:
    table = fitted_selectivity(analysis).table
    ages, names = floats(table.rows), [str(name) for name in table.columns]
    blocks = [name for name in names if name not in analysis.stock.fleets]
    starts = zip(blocks, block_starts(analysis), strict=True)
    now = max(
        (name for name, start in starts if start <= (cursor.year or 9999)),
        default=blocks[0],
    )
    series = [Series(ages, table.column(name), "other") for name in blocks if name != now]
    series += [
        Series(ages, table.column(name), "scenario", name, shade=shade)
        for shade, name in enumerate(name for name in names if name not in blocks)
    ]
    return Chart(
        "Selectivity", "", (*series, Series(ages, table.column(now), label=now)), x_name="age"
    )


def _profile(analysis: Analysis, cursor: Cursor) -> Chart:
    table = profile(analysis).table
    line = Series(floats(table.rows), table.column("above_best"))
    across = "M" if table.row_name == "m" else table.row_name.replace("_", " ")
    return Chart(
        "Change in objective", "", (line,), x_name=across, guides=(Guide("y", 1.92, "95%"),)
    )


SELECTIVITY_CHART = NamedChart(
    "fitted-selectivity", "Fitted selectivity", _selectivity, follows_cursor=True
)
PROFILE_CHART = NamedChart("profile", "Likelihood profile", _profile, on_request=True)
