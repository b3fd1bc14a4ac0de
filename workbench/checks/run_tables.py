"""Intervals, retrospective, residuals and leave-one-out tables, for any method."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.workbench.advice.assumptions import assessment_draws
from yearclass.workbench.advice.reference.points import unfished_ssb
from yearclass.workbench.checks.leave_one_out import last_change, without_each_fleet
from yearclass.workbench.core.heading import CHANGE, SHARE, Heading
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.switches import with_fleet_switched
from yearclass.workbench.data.titles import short_title, table_title
from yearclass.workbench.data.window import window
from yearclass.workbench.history.intervals import Interval, by_delta_method, interval, yearly
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.peels import has_diverged, peeled, peels
from yearclass.workbench.history.settings import starts_from_typed_numbers
from yearclass.workbench.methods.data_fits import RESIDUALS, data_fit
from yearclass.workbench.methods.history import delta_method_runs, draws, history
from yearclass.workbench.methods.method import HistoryBatch

WATCHED = ("ssb", "mean_f", "recruits", "biomass")
_FISHERY_TITLES = {"fishery-ages": "Ages", "fishery-lengths": "Lengths"}
_DEPLETION = Heading("Depletion", SHARE, "SSB as a share of unfished SSB")


@stage
def _depletion_interval(analysis: Analysis) -> Interval:
    near = delta_method_runs(analysis)
    if analysis.read(starts_from_typed_numbers):
        raise NoData("Unfished SSB comes from the forecast, which starts from typed numbers.")
    best = yearly(analysis, HistoryBatch(history(analysis)), "ssb") / unfished_ssb(analysis)

    def depletion(variants: HistoryBatch) -> Array:
        unfished = assessment_draws.starts(analysis, variants).unfished_ssb
        return yearly(analysis, variants, "ssb") / unfished[:, None]

    if near.across_years:
        return by_delta_method(best, depletion(near))
    # The unfished level rests on the recruits of several years.
    try:
        return Interval(best, np.nan_to_num(np.log(depletion(draws(analysis))).std(axis=0)))
    except StockError as error:
        analysis.warn(f"Depletion has no interval. {error}", "intervals")
        raise NoData(str(error)) from None


def _intervals(analysis: Analysis) -> Sheet:
    delta_method_runs(analysis)
    found = {name: optional(partial(interval, name=name), analysis) for name in WATCHED}
    found["depletion"] = optional(_depletion_interval, analysis)
    columns: dict[str, tuple[Array, Heading]] = {}
    for name, each in found.items():
        if each:
            best = MEASURES[name].heading(analysis) if name in MEASURES else _DEPLETION
            columns[name] = each.best, best
            for point, end, values in ((5, "low", each.low), (95, "high", each.high)):
                help = f"The {end} end of the 90% confidence interval"
                columns[f"{name}_{point}"] = (
                    values,
                    replace(best, words=f"{best.words} {end}", help=help),
                )
    return replace(sheet_of("year", window(analysis).years, columns), latest_first=True)


@stage
def _retrospective(analysis: Analysis) -> Sheet:
    ends = [f"to {window(peel).years[-1]}" for peel in peels(analysis)]
    columns: dict[str, tuple[Array, Heading]] = {}
    for name in WATCHED:
        if series := optional(partial(peeled, name=name), analysis):
            whole, shorter = series
            each = [mohns_rho(whole, [peel]) for peel in shorter]
            help = "Relative difference from the full run, in a peel's last year"
            columns[name] = (
                floats([mohns_rho(whole, shorter), *each]),
                Heading(MEASURES[name].words, "", help),
            )
    diverged = ["Diverged" if has_diverged(analysis, peel) else "" for peel in peels(analysis)]
    remarks = ["Includes the peels that diverged", *diverged] if any(diverged) else []
    return sheet_of("run", ["Mohn's rho", *ends], columns, remarks)


def _residuals(name: str, analysis: Analysis) -> Sheet:
    fit = data_fit(analysis, name)
    if fit.row_name:
        return Sheet(Table(fit.rows, fit.years, fit.residuals, fit.row_name), fit.kind)
    help = capital(fit.kind)
    columns = {
        "observed": (fit.observed[0], Heading("Observed")),
        "expected": (fit.expected[0], Heading("Expected")),
        "residual": (fit.residuals[0], Heading("Residual", "", help)),
    }
    return sheet_of("year", fit.years, columns)


def fleet_data_title(data: str) -> str:
    """Return a short title for a fleet's table, or "" if the data are not a fleet's."""
    return short_title(data) if fleet_of(data) else ""


@cache
def residuals_of(data: str) -> Result:
    title = fleet_data_title(data) or _FISHERY_TITLES.get(data) or capital(table_title(data))
    return Result(
        RESIDUALS + data, f"{title} fit", f"Residuals of {data}", partial(_residuals, data)
    )


def _remark_on(run: Analysis | StockError, year: int) -> str:
    if isinstance(run, StockError):
        return str(run)
    return "" if (last := window(run).years[-1]) == year else f"In {last}, where this run ends"


def _leave_one_out(analysis: Analysis) -> Sheet:
    runs, year, columns = without_each_fleet(analysis), window(analysis).years[-1], {}
    for name in WATCHED:
        if optional(MEASURES[name].values, analysis) is not None:
            changes = [
                last_change(analysis, run, name) if isinstance(run, Analysis) else np.nan
                for run in runs.values()
            ]
            heading = Heading(MEASURES[name].words, CHANGE, f"The change in {year}")
            columns[name] = 100 * floats(changes), heading
    remarks = [_remark_on(run, year) for run in runs.values()]
    links = {
        row: Link("switches this fleet off", partial(with_fleet_switched, name))
        for row, name in enumerate(runs)
    }
    sheet = sheet_of("without", list(runs), columns, remarks if any(remarks) else ())
    return replace(sheet, unit="%", links=links)


LEAVE_ONE_OUT = Result(
    "leave-one-out",
    "Leave-one-out",
    "The change in the last year when each fleet is left out",
    _leave_one_out,
)
INTERVALS = Result(
    "intervals", "Intervals", "90% confidence intervals, from the standard errors", _intervals
)
RETROSPECTIVE = Result(
    "retrospective",
    "Retrospective",
    "Retrospective bias: Mohn's rho, and each peel",
    _retrospective,
)
RESULTS = (LEAVE_ONE_OUT, INTERVALS, RETROSPECTIVE)
