"""Tables of risk, by year and by F."""

from dataclasses import replace

import numpy as np

from yearclass.engine.forecast.risk import mean_over_replicates, probability_below, quantiles
from yearclass.workbench.advice.assumptions.future_biology import f_scale
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.advice.forecast.projection import (
    depletion_by_replicate,
    forecast,
    years_ahead,
)
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference.points import unfished_ssb
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_LEVEL, RISK_OF
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.wording import percent

SIZES = {"ssb": "SSB", "biomass": "Biomass"}
_OF_DEPLETION = ("depletion", "overfished", "rebuilt")


def risk_heading(analysis: Analysis) -> Heading:
    name = risk.risk_name(analysis)
    below = f"<{risk.threshold_in_brief(analysis)}"
    return Heading("Risk", SHARE, f"The probability of {name}", below, limit=analysis[RISK_LEVEL])


def last_size_heading(analysis: Analysis) -> Heading:
    words = f"{SIZES[analysis[RISK_OF]]} {years_ahead(analysis)[-1]}"
    return Heading(words, "t", "The mean in the last year of the forecast")


def by_year(analysis: Analysis) -> Sheet:
    ahead, unfished = forecast(analysis), optional(unfished_ssb, analysis)
    depletion = depletion_by_replicate(analysis, ahead.run) if unfished else ahead.run.ssb * np.nan
    limit, target = analysis[LIMIT_DEPLETION], analysis[TARGET_DEPLETION]
    name, empty = analysis[RISK_OF], np.full(len(ahead.years), np.nan)
    columns = {
        "risk": (
            risk.risk_by_year(analysis, ahead.run),
            risk_heading(analysis),
        ),
        "depletion": (
            mean_over_replicates(depletion),
            Heading("Depletion", SHARE, "SSB divided by unfished SSB"),
        ),
        "overfished": (
            probability_below(depletion, limit) if unfished else empty,
            Heading(
                "Overfished",
                SHARE,
                f"The probability that SSB is below {percent(limit)} of unfished",
            ),
        ),
        "rebuilt": (
            risk.rebuilt_by_year(analysis) if unfished else empty,
            Heading(
                "Rebuilt",
                SHARE,
                f"The probability that SSB has reached {percent(target)} of unfished by this year",
            ),
        ),
    }
    for quantity, values in ((name, risk.at_risk(analysis, ahead.run)), ("catch", ahead.run.catch)):
        rows = quantiles(values, (0.05, 0.5, 0.95))
        if analysis.read(reports_medians):  # The same median as in the catch options.
            rows[1] = np.median(values, axis=0)
        for point, row in zip((5, 50, 95), rows, strict=True):
            columns[f"{quantity}_{point}"] = (
                row,
                Heading(
                    f"{SIZES.get(quantity, 'Catch')} {point}%",
                    "t",
                    f"The {point}th percentile of the replicates",
                ),
            )
    sheet = sheet_of("year", ahead.years, columns)
    if not analysis.read(framework_of).counts_depletion:
        kept = {name: each for name, each in columns.items() if name not in _OF_DEPLETION}
        return replace(sheet, for_people=sheet_of("year", ahead.years, kept))
    return sheet


def by_f(analysis: Analysis) -> Sheet:
    found = risk.against_f(analysis)
    columns = {
        "risk": (found.risk, risk_heading(analysis)),
        analysis[RISK_OF]: (found.size, last_size_heading(analysis)),
        "total_catch": (
            found.total_catch,
            Heading("Total catch", "t", "The catch summed over all forecast years"),
        ),
    }
    return replace(sheet_of("f", found.f.tolist(), columns), unit=f_scale(analysis))


RISK = Result("risk", "Risk", "Probabilities and percentiles by year", by_year)
RISK_BY_F = Result("risk-by-f", "Risk by F", "The risk at each constant F", by_f)
