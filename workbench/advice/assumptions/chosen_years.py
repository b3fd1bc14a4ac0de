"""The past years that the forecast takes its recruits, biology and selectivity from."""

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.year_range import Years, years_among
from yearclass.workbench.history.past import past


def chosen_years(analysis: Analysis, setting: Setting[Years]) -> range:
    """Return the years of `recruit_years`, `average_years` or `selectivity_years`."""
    return years_among(analysis[setting], past(analysis).years, setting.key)


def chosen_columns(analysis: Analysis, setting: Setting[Years]) -> slice:
    """Return those years as a slice from the end, so that it also fits a shortened history."""
    years, stop = chosen_years(analysis, setting), past(analysis).years.stop
    return slice(years.start - stop, years.stop - stop or None)
