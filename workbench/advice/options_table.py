"""The table of catch options."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.advice import options as advice
from yearclass.workbench.advice import risk
from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.future_biology import f_heading
from yearclass.workbench.advice.ices import tables as ices
from yearclass.workbench.advice.inputs import with_advice_target
from yearclass.workbench.advice.risk_tables import SIZES, risk_heading
from yearclass.workbench.advice.settings import RISK_OF
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.sheet import Described, Link, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import capital

_OPTIONS = {"zero": "F = 0", "status quo F": "F status quo", "last catch": "Catch rollover"}


@stage
def catch_options(analysis: Analysis) -> Sheet:
    if analysis.read(is_ices):
        return ices.catch_options(analysis)
    options, year = advice.catch_options(analysis), analysis[ADVICE_YEAR]

    def means(name: str, column: int) -> Array:
        return floats([getattr(option.run, name)[:, column].mean() for option in options])

    size = analysis[RISK_OF]
    catch, previous = means("catch", -2), advice.previous_catch(analysis) or np.nan
    columns: Described = {
        "f": (means("f", -2), f_heading(analysis, f"Fishing mortality in {year}")),
        "catch": (catch, Heading("Catch", "t", f"The catch taken in {year}")),
        "next_ssb": (means("ssb", -1), Heading(f"SSB {year + 1}", "t", "Spawning biomass")),
        "next_biomass": (
            means("biomass", -1),
            Heading(f"Biomass {year + 1}", "t", "Biomass at the start of the year"),
        ),
        f"{size}_change": (
            100 * (means(size, -1) / means(size, -2) - 1),
            Heading("Change", CHANGE, f"{SIZES[size]} in {year + 1} relative to {year}"),
        ),
        "catch_change": (
            np.round(100 * (catch / previous - 1), 9),
            Heading("Catch change", CHANGE, f"The catch in {year} relative to {year - 1}"),
        ),
        "risk": (
            [risk.risk_by_year(analysis, option.run)[-1] for option in options],
            replace(
                risk_heading(analysis),
                help=f"The probability of {risk.risk_name(analysis)} in {year + 1}",
            ),
        ),
    }
    remarks = [
        "Limited by the maximum F" if each.run.capped[:, -2].any() else "" for each in options
    ]
    sheet = sheet_of("option", [each.name for each in options], columns, remarks)
    links = {
        row: Link("sets the plan", partial(with_advice_target, year, "catch", taken), "plan")
        for row, taken in enumerate(float(f"{each:.6g}") for each in catch)
    }
    words = tuple(_OPTIONS.get(each.name, capital(each.name)) for each in options)
    answer = "f", "catch", f"next_{size}", "risk", f"{size}_change", "catch_change"
    return replace(sheet, unit=str(year), links=links, row_words=words, answer=answer)
