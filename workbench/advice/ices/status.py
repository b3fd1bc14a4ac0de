"""Where the stock stands: its intermediate year, and its status against the adopted points."""

from dataclasses import replace

from yearclass.workbench.advice import framework
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ends_in_intermediate_year,
)
from yearclass.workbench.advice.assumptions.future_biology import (
    history_f,
    mature_biology,
)
from yearclass.workbench.advice.ices import biomass_points, short_term
from yearclass.workbench.advice.ices.eqsim_settings import EQSIM_FORM
from yearclass.workbench.advice.ices.points import NONE_ADOPTED, adopted
from yearclass.workbench.advice.ices.rounding import rounded_as_ices, whole
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.history.past import past, past_ssb


def sheet_of_values(rows: dict[str, tuple[str, float, str]], marks: tuple[str, ...] = ()) -> Sheet:
    """Return a sheet from each row's words, value and remark."""
    words, values, remarks = zip(*rows.values(), strict=True)

    def written(value: float) -> str:
        return whole(value) if abs(value) >= 100 else rounded_as_ices(value)

    sheet = sheet_of(
        "name", list(rows), {"value": (values, Heading("Value", written=written))}, remarks
    )
    return replace(sheet, mixed_units=True, row_words=words, row_marks=marks)


def status(analysis: Analysis) -> Sheet:
    """Compare the F of the last catch year, and the SSB after it, with each reference point."""
    mature_biology(analysis)
    points, known, ahead = adopted(analysis), past(analysis), short_term.reported_forecast(analysis)
    if not any(vars(points).values()):
        raise NoData(f"The stock has no status. {NONE_ADOPTED}.")
    rows, marks = {}, []
    late = analysis.read(ends_in_intermediate_year)
    ssb_year = known.years[-1] if late else ahead.years[0]
    ssb = float(past_ssb(analysis)[-1] if late else ahead.run.ssb[0, 0])
    sizes = framework.BTRIGGER, framework.BPA, framework.BLIM
    groups = [("ssb", "SSB", f"SSB {ssb_year} (t)", ssb, sizes, 1)]
    if (past_f := history_f(analysis)) is not None:
        f = float(past_f[-1 - late])
        rates = framework.FMSY, framework.FPA, framework.FLIM
        groups.append(("f", "F", f"F {known.years[-1 - late]}", f, rates, -1))
    for name, quantity, words, value, levels, good_side in groups:
        rows[name] = words, value, ""
        marks.append(" ")
        for point in levels:
            if level := analysis[point]:
                side = "at" if value == level else "above" if value > level else "below"
                rows[point.key] = point.label, level, f"{quantity} is {side} it"
                marks.append("✓" if good_side * (value - level) >= 0 else "!")
    return sheet_of_values(rows, marks=tuple(marks))


def intermediate_values(analysis: Analysis) -> dict[str, float]:
    """Return the F, catch and landings that the catch options take for the intermediate year.

    Where that catch comes before spawning, the year's SSB follows from it, and is returned too.
    """
    if (known := short_term.intermediate_year(analysis)) is None:
        return {}
    values = {"f": known.f, "catch": known.catch, "landings": known.landings}
    if short_term.advice_year(analysis).fishes_before_spawning:
        values["ssb"] = short_term.ssb_before_advice(analysis)
    return values


def points_estimated_here(analysis: Analysis) -> bool:
    """Return whether the adopted points come from EqSim as run here, and not from elsewhere.

    Adoption leaves no record, so the signs are a setting of EqSim, or the Blim and Bpa proposed.
    """
    if analysis[framework.FMSY] is None:
        return False
    if any(analysis.read(each.is_set) for each in EQSIM_FORM.settings):
        return True
    aside = analysis.independent_run(None, analysis.stock)  # Its assumptions are not the advice's.
    try:
        blim = biomass_points.proposed_blim(aside)[0]
        proposed = blim, biomass_points.bpa_from(aside, blim)
    except StockError:
        return False
    return proposed == (analysis[framework.BLIM], analysis[framework.BPA])
