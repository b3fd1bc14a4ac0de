"""The proposed reference points, beside those adopted, and the edits that adopt them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from yearclass.engine.forecast.eqsim_points import lower_bound
from yearclass.workbench.advice import framework
from yearclass.workbench.advice.assumptions.future_biology import f_heading
from yearclass.workbench.advice.ices import biomass_points as biomass
from yearclass.workbench.advice.ices.eqsim import (
    DOING,
    EqsimResult,
    eqsim_result,
    no_precautionary_f,
)
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of_rows
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import amount

_ROWS = (
    *(framework.FMSY, framework.FMSY_LOWER, framework.FMSY_UPPER, framework.FPA, framework.FLIM),
    *(framework.BTRIGGER, framework.BPA, framework.BLIM),
)
_MEANINGS = {
    "Fmsy": "Maximum median landings, not capped at Fp05",
    "Fmsy lower": "95% of the maximum landings",
    "Fmsy upper": "95% of the maximum landings, not capped at Fp05",
    "Fp05": "5% risk of SSB < Blim, with the advice rule",
    "Fp05 without the rule": "5% risk of SSB < Blim, at constant F",
    "Flim": "50% risk of SSB < Blim, with no advice error",
}
_PROVISIONAL, _UNREACHED = "provisional", "not reached"


class Proposal(NamedTuple):
    """A proposed value, which is NaN where there is none, and its basis."""

    value: float
    basis: str
    brief: str = ""
    """A shorter basis, for where the whole has no room."""


Proposed = dict[str, Proposal]
"""The proposals, by the key of their setting."""


def _f_points(result: EqsimResult) -> Proposed:
    f = {name: biomass.to_three_figures(point.f) for name, point in result.points.items()}
    fp05 = f["Fp05"]
    if no_precautionary_f(result.scans):
        return {
            each.key: Proposal(math.nan, "no F is precautionary", "risk over 5%")
            for each in _ROWS[:5]
        }

    def capped(name: str, basis: str) -> Proposal:
        unbounded = name == "Fmsy upper" and math.isnan(f[name]) and f["Fmsy"] > 0
        if f[name] > fp05 or unbounded:
            return Proposal(fp05, "capped at Fp05")
        return Proposal(f[name], basis)

    points = {
        "fmsy": capped("Fmsy", "max. landings"),
        "fmsy_lower": capped("Fmsy lower", "95% of MSY"),
        "fmsy_upper": capped("Fmsy upper", "95% of MSY"),
        "fpa": Proposal(fp05, "Fp05: 5% risk"),
        "flim": Proposal(f["Flim"], "50% risk. ICES no longer uses it", "optional"),
    }
    if f["Fmsy"] > fp05:
        lower = biomass.to_three_figures(lower_bound(result.scans.constant_f, fp05))
        basis = "95% of the landings at the capped Fmsy"
        points["fmsy_lower"] = Proposal(lower, basis, "95% of yield")
    points = {
        key: Proposal(math.nan, _UNREACHED) if math.isnan(p.value) else p
        for key, p in points.items()
    }
    for key, label in (("fmsy", "Fmsy"), ("fpa", "Fpa")):
        if points[key].value > f["Flim"]:
            brief = f"below {label}"
            points["flim"] = Proposal(math.nan, f"{brief}, at {f['Flim']:g}", brief)
    if result.is_provisional:
        return {key: Proposal(each.value, _PROVISIONAL) for key, each in points.items()}
    return points


def proposed(analysis: Analysis) -> Proposed:
    """Return all the proposals. Bpa and MSY Btrigger follow from the Blim and Bpa in use."""
    used, (blim, reason) = biomass.in_use(analysis), biomass.proposed_blim(analysis)
    kind, why = biomass.stock_type(analysis)
    result = eqsim_result(analysis)
    return _f_points(result) | {
        "btrigger": Proposal(*vars(result.proposed_trigger).values()),
        "bpa": Proposal(
            biomass.bpa_from(analysis, used.blim), f"Blim x {biomass.bpa_multiplier(analysis):.2f}"
        ),
        "blim": Proposal(
            blim,
            f"{reason}. The stock is ICES {biomass.type_words(kind)}: {why}",
            f"stock {biomass.numbered_type(kind)}",
        ),
    }


def _adopting(does: str, done: str, values: Mapping[str, float]) -> Link:
    changes = {key: None if math.isnan(value) else value for key, value in values.items()}
    return Link(
        does,
        lambda stock: stock.with_settings(framework="ices", **changes),
        done=f"{done} Ctrl+Z undoes it.",
    )


def _links(analysis: Analysis, points: Proposed) -> dict[int, Link]:
    """Return each row's action. F points are adopted only with the biomasses that they assume."""
    values = {key: p.value for key, p in points.items()}
    used = vars(biomass.in_use(analysis)) | {"btrigger": eqsim_result(analysis).btrigger}
    with_flim = values | used
    if analysis[framework.FLIM] is None:
        del values["flim"]
    differing = [each for each in _ROWS if each.key in used and used[each.key] != values[each.key]]
    labels = [each.label for each in differing[::-1]]
    kept = " and ".join(filter(None, (", ".join(labels[:-1]), *labels[-1:])))
    done = "Adopted the reference points" + (f", and kept your {kept}." if kept else ".")
    if lacking := [each.label for each in _ROWS if math.isnan(values.get(each.key, 0))]:
        done += f" There is no {', '.join(lacking)}."
    whole = _adopting(
        f"adopts the rest, and keeps your {kept}" if kept else "adopts the points",
        done,
        values | used,
    )
    links = dict.fromkeys(range(len(_ROWS)), whole)
    if not math.isnan(with_flim["flim"]):
        links[_ROWS.index(framework.FLIM)] = _adopting(
            "adopts the points with Flim", done, with_flim
        )
    for each in differing:
        value = values[each.key]
        bpa = biomass.bpa_from(analysis, value) if each is framework.BLIM else value
        following = {"blim": value, "bpa": bpa, "btrigger": bpa}
        keys = list(following)[list(following).index(each.key) :]
        links[_ROWS.index(each)] = _adopting(
            f"adopts this {each.label}, and runs EqSim again",
            f"{each.label} is now {amount(value, 't')}. Enter adopts the new F reference points.",
            {key: following[key] for key in keys},
        )
        analysis.assume(
            f"Your {each.label} is kept. To replace it with the proposed value, press Enter on "
            "its row in Estimate points."
        )
    return links


def _find_points(analysis: Analysis) -> Sheet:
    points, is_provisional = proposed(analysis), eqsim_result(analysis).is_provisional
    headings = {
        "proposed": Heading(
            "Proposed", "", "Estimated from the stock type and EqSim. Biomass is in tonnes"
        ),
        "adopted": Heading("Adopted", "", "The value that the advice uses. Only you can change it"),
    }
    rows = [(points[each.key].value, analysis[each] or math.nan) for each in _ROWS]
    reasons = [points[each.key].basis for each in _ROWS]
    return replace(
        sheet_of_rows("name", [each.label for each in _ROWS], headings, rows, reasons),
        row_words=tuple(f"{each.label}, t" if each.unit == "t" else each.label for each in _ROWS),
        briefs=tuple(points[each.key].brief or points[each.key].basis for each in _ROWS),
        links={} if is_provisional else _links(analysis, points),
        mixed_units=True,
        sparse=True,
        waiting=DOING if is_provisional else "",
    )


def _eqsim(analysis: Analysis) -> Sheet:
    result = eqsim_result(analysis)
    headings = {
        "f": f_heading(analysis, "The target F"),
        "landings": Heading("Landings", "t", "Median landings in the long term"),
        "ssb": Heading("SSB", "t", "Median spawning biomass in the long term"),
        "risk": Heading(
            "Risk", SHARE, "The long-term probability in any one year that SSB is below Blim"
        ),
    }
    rows = [list(vars(point).values()) for point in result.points.values()]
    remarks = [
        _PROVISIONAL
        if result.is_provisional
        else _UNREACHED
        if math.isnan(point.f)
        else _MEANINGS[name]
        for name, point in result.points.items()
    ]
    rows.append([result.points["Fmsy"].f, math.nan, result.scans.low_ssb_at_fmsy, math.nan])
    remarks.append("The 5th percentile of SSB at Fmsy, with no advice error, for MSY Btrigger")
    sheet = sheet_of_rows("name", [*result.points, "SSB 5th percentile"], headings, rows, remarks)
    return replace(sheet, sparse=True, waiting=DOING if result.is_provisional else "")


FIND_POINTS = Result(
    "find-points",
    "Estimate points",
    "Proposed ICES reference points, beside those adopted",
    _find_points,
    on_request=True,
)
EQSIM = Result(
    "eqsim",
    "EqSim",
    "Fmsy, its range, Fp05 and Flim, by long-term simulation",
    _eqsim,
    on_request=True,
)
RESULTS = (FIND_POINTS, EQSIM)
