"""The catch options: each reference F, the control rule, and changes to the last catch."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.assumptions.assessment_draws import drawn_starts
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import (
    f_heading,
    recent_f,
    weighed_biology,
)
from yearclass.workbench.advice.assumptions.inputs import with_advice_target
from yearclass.workbench.advice.forecast.options import one_year, previous_catch
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    control_rule,
    forecast,
)
from yearclass.workbench.advice.reference.points import points
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_OF
from yearclass.workbench.advice.risk.tables import SIZES, risk_heading
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.sheet import Described, Link, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import capital
from yearclass.workbench.history.settings import process_error_of

_CHANGES = (-50, -25, -10, 0, 10, 25, 50)
_OPTIONS = {"zero": "F = 0", "status quo F": "F status quo", "last catch": "Catch rollover"}


@dataclass(frozen=True)
class Option:
    name: str
    run: Projection


@stage
def _options(analysis: Analysis) -> list[Option]:
    weighed_biology(analysis)
    targets = {"zero": Target("f", 0.0)}
    if (recent := optional(recent_f, analysis)) is not None:
        own = drawn_starts(analysis).recent_f if analysis.read(process_error_of) else recent
        targets["status quo F"] = Target("f", own)
    targets |= {point.name: Target("f", point.f) for point in points(analysis) if point.f}
    if rule := optional(control_rule, analysis):
        targets["control rule"] = Target("rule", rule=rule)
    catch, name = previous_catch(analysis), "last catch"
    if not catch:
        index = len(before_advice(analysis))
        catch, name = float(forecast(analysis).run.catch[:, index].mean()), "plan catch"
    for change in _CHANGES if catch else ():
        label = f"catch {change:+}%" if change else name
        targets[label] = Target("catch", catch * (1 + change / 100))
    return [Option(name, one_year(analysis, target)) for name, target in targets.items()]


@stage
def catch_options(analysis: Analysis) -> Sheet:
    options, year = _options(analysis), analysis[ADVICE_YEAR]

    def means(name: str, column: int) -> Array:
        return floats([getattr(option.run, name)[:, column].mean() for option in options])

    size = analysis[RISK_OF]
    catch, previous = means("catch", -2), previous_catch(analysis) or np.nan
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
