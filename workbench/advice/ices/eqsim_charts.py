"""The stock-recruit plot with Blim, and EqSim's landings and risk against F."""

from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.engine.forecast.curve_bootstrap import best_fit
from yearclass.engine.forecast.eqsim_points import ACCEPTED_RISK, highest_f
from yearclass.workbench.advice.ices.biomass_points import in_use, ssb_pairs, stock_type, type_words
from yearclass.workbench.advice.ices.eqsim import EqsimResult, curves, eqsim_result
from yearclass.workbench.advice.ices.eqsim_settings import CURVE_NAMES
from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.core.chart import Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import percent
from yearclass.workbench.data.window import fish_per_unit


def _pairs(analysis: Analysis, cursor: Cursor) -> Chart:
    seen, blim, fish = ssb_pairs(analysis), in_use(analysis).blim, fish_per_unit(analysis)
    x = np.linspace(0, 1.05 * max(seen.spawners.max(), blim), 80)
    lines = [
        Series(
            x,
            best_fit(name, seen.spawners, seen.recruits, blim)(x) * fish,
            "scenario",
            f"{CURVE_NAMES[name]} {percent(share)}",
            shade=shade,
        )
        for shade, (name, share) in enumerate(curves(analysis)[1].items())
    ]
    points = Series(seen.spawners, seen.recruits * fish, "points", years=floats(seen.years))
    guides = (Guide("x", blim, "Blim", limit=True),)
    note = type_words(stock_type(analysis)[0])
    return Chart(
        "Recruits", "fish", (*lines, points), x_name="SSB", x_unit="t", guides=guides, note=note
    )


def _guides(result: EqsimResult, top: float, **names: str) -> tuple[Guide, ...]:
    places = {label: result.points[name].f for label, name in names.items()}
    return tuple(Guide("x", f, label, label == "Flim") for label, f in places.items() if f <= top)


def _against_f(
    result: EqsimResult, what: str, scale: float = 1
) -> tuple[tuple[Series, ...], float]:
    scans, top = result.scans, np.inf
    if result.is_provisional:
        top = np.fmax(highest_f(scans), 1.4 * result.points["Fp05"].f)
    with_rule, constant_f = (
        (scan.f[scan.f <= top], scale * getattr(scan, what)[scan.f <= top])
        for scan in (scans.with_rule, scans.constant_f)
    )
    series = Series(*with_rule, "scenario", "advice rule"), Series(*constant_f, label="constant F")
    return series, max(each.x[-1] for each in series)


def _landings(analysis: Analysis, cursor: Cursor) -> Chart:
    result = eqsim_result(analysis)
    series, top = _against_f(result, "landings")
    guides = _guides(result, top, Fmsy="Fmsy", Fp05="Fp05", lower="Fmsy lower", upper="Fmsy upper")
    note = "provisional" if result.is_provisional else "median"
    return Chart("Landings", "t", series, x_name="F", guides=guides, note=note)


def _risk(analysis: Analysis, cursor: Cursor) -> Chart:
    result = eqsim_result(analysis)
    series, top = _against_f(result, "risk", 100)
    guides = (
        *_guides(result, top, Fp05="Fp05", Flim="Flim", Fmsy="Fmsy"),
        Guide("y", 100 * ACCEPTED_RISK, "5%", limit=True),
    )
    note = "provisional" if result.is_provisional else "below Blim"
    return Chart("Risk", "%", series, x_name="F", guides=guides, note=note)


def _chart(name: str, title: str, draw: Callable[[Analysis, Cursor], Chart]) -> NamedChart:
    return NamedChart(name, title, draw, shows_baseline=False, on_request=True, applies=is_chosen)


PAIRS = _chart("blim", "Stock-recruit plot, with Blim", _pairs)
LANDINGS = _chart("eqsim-landings", "EqSim's landings against F", _landings)
RISK = _chart("eqsim-risk", "EqSim's risk against F", _risk)
CHARTS = (PAIRS, LANDINGS, RISK)
