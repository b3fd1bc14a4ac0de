"""Leave-one-out runs, each without one fleet."""

from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.window import window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.data_fits import fitted_data
from yearclass.workbench.methods.history import history


@stage
def without_each_fleet(analysis: Analysis) -> dict[str, Analysis | StockError]:
    history(analysis)
    fitted = dict.fromkeys(filter(None, map(fleet_of, analysis.read(fitted_data))))
    if len(fitted) < 2:
        raise NoData("Leaving one fleet out needs a method that is fitted to two or more.")
    found: dict[str, Analysis | StockError] = {}
    for name in fitted:
        analysis.progress(f"Without {name}")
        stock = analysis.stock.with_settings(**{fleet_settings(name).use.key: "no"})
        found[name] = rest = analysis.warm_started_run(f"\0without {name}", stock)
        try:
            if not history(rest).converged:
                analysis.warn(f"The run without {name} did not converge.", "leave-one-out")
        except StockError as error:
            found[name] = error
            analysis.warn(f"The run without {name} is left out. {error}", "leave-one-out")
    return found


def last_change(analysis: Analysis, rest: Analysis, name: str) -> float:
    """Return the relative change in a measure, in the last year of the run `rest`.

    That run ends sooner if it lacks the only fleet of the last year.
    """
    values, at = MEASURES[name].values, window(analysis).years.index(window(rest).years[-1])
    return float(values(rest)[-1] / values(analysis)[at] - 1)
