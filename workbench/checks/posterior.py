"""Result tables from MCMC, bootstrap or normal draws of the stock's history."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.risk import quantiles
from yearclass.engine.sampling import effective_sample_size, r_hat
from yearclass.workbench.advice.forecast.projection import depletion_by_replicate, forecast
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import capital, percent
from yearclass.workbench.data.window import window
from yearclass.workbench.history.intervals import yearly
from yearclass.workbench.history.settings import FORECAST_FROM, process_error_of, starts_from_draws
from yearclass.workbench.methods.history import draws
from yearclass.workbench.methods.parameter_words import parameter_words

_STATES = {"low": 0.125, "mid": 0.5, "high": 0.875}
"""The medians of the lowest 25%, the middle 50% and the highest 25%."""


def _with_forecast_from_draws(stock: Stock) -> Stock:
    return stock.with_settings(**{FORECAST_FROM.key: "draws"})


def from_draws(analysis: Analysis) -> Analysis:
    """Return the same analysis, with its forecast started from the draws."""
    draws(analysis)
    if analysis.read(starts_from_draws):
        return analysis
    return analysis.warm_started_run("\0draws", _with_forecast_from_draws(analysis.stock))


def _depletion(analysis: Analysis) -> Array:
    drawn = from_draws(analysis)
    return depletion_by_replicate(drawn, forecast(drawn).run)


@stage
def drawn_values(analysis: Analysis) -> dict[str, tuple[Array, str]]:
    """Return each quantity's value in every draw, with a remark on the quantity."""
    drawn, year, found = draws(analysis), window(analysis).years[-1], {}
    with suppress(NoData):
        found["depletion"] = _depletion(analysis)[:, 0], f"SSB in {year + 1} over unfished SSB"
    found |= {name: (values, "") for name, values in drawn.parameters.items()}
    for name in ("ssb", "biomass", "mean_f"):
        with suppress(NoData):
            found[name] = yearly(analysis, drawn, name)[:, -1], f"In {year}"
    return found


def _posterior(analysis: Analysis) -> Sheet:
    found, chains = drawn_values(analysis), draws(analysis).chains
    rows: dict[str, tuple[list[float], str]] = {}
    for name, (values, remark) in found.items():
        mixing = [np.nan, np.nan]
        if chains is not None:
            by_chain = values.reshape(len(chains), -1, 1)
            mixing = [r_hat(by_chain)[0], np.rint(effective_sample_size(by_chain)[0])]
        rows[name] = [*np.quantile(values, (0.5, 0.05, 0.95)), *mixing], remark
    for setting in (LIMIT_DEPLETION, TARGET_DEPLETION) if "depletion" in found else ():
        chance = (found["depletion"][0] < analysis[setting]).mean()
        level = percent(analysis[setting])
        rows[f"below {level}"] = (
            [chance, *[np.nan] * 4],
            f"The probability that SSB is below {level} of unfished",
        )
    if chains is not None:
        worst = [r_hat(chains).max(), np.rint(effective_sample_size(chains).min())]
        rows["worst parameter"] = [*[np.nan] * 3, *worst], "The highest R-hat and the lowest ESS"
    headings = {
        "value": Heading("Median", "", ""),
        "low": Heading("5%", "", "The 5th percentile of the draws"),
        "high": Heading("95%", "", "The 95th percentile of the draws"),
        "r_hat": Heading("R-hat", "", "The Gelman-Rubin statistic: near 1 if the chains agree"),
        "ess": Heading("ESS", "", "The effective sample size of the draws"),
    }
    figures, remarks = zip(*rows.values(), strict=True)
    units = {"ssb": " (t)", "biomass": " (t)"}
    words = tuple(
        parameter_words(name) + units.get(name, "") if name in found else capital(name)
        for name in rows
    )
    link = Link("starts the forecast from these draws", _with_forecast_from_draws, "projection")
    sheet = sheet_of_rows("name", list(rows), headings, figures, remarks)
    sheet = replace(sheet, mixed_units=True, row_words=words)
    return sheet if analysis.read(process_error_of) else sheet.with_link(link)


def _decision(analysis: Analysis) -> Sheet:
    """Return Hamel's (2009) three states of nature, taken for each quantity and year."""
    ahead = forecast(from_draws(analysis))
    found = {
        "catch": ahead.run.catch,
        "ssb": ahead.run.ssb,
        "depletion": optional(_depletion, analysis),
    }
    parts = ("the lowest 25%", "the middle 50%", "the highest 25%")
    columns = {
        f"{name}_{state}": (
            row,
            Heading(
                f"{parameter_words(name)} {state}",
                SHARE if name == "depletion" else "t",
                f"The median of {part} of the draws",
            ),
        )
        for name, values in found.items()
        if values is not None
        for state, part, row in zip(
            _STATES, parts, quantiles(values, (*_STATES.values(),)), strict=True
        )
    }
    return sheet_of("year", ahead.years, columns)


POSTERIOR = Result(
    "posterior",
    "Posterior",
    "Medians and intervals from MCMC, a bootstrap or a normal approximation",
    _posterior,
    on_request=True,
)
DECISION = Result(
    "decision",
    "Decision",
    "A decision table: the forecast in low, middle and high states of nature",
    _decision,
    on_request=True,
)
RESULTS = (POSTERIOR, DECISION)
