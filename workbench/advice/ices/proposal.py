"""The points that are proposed, beside those adopted, and the edits that adopt them."""

import math
from collections.abc import Mapping
from dataclasses import replace

from yearclass.workbench.advice import framework
from yearclass.workbench.advice.future_biology import f_heading
from yearclass.workbench.advice.ices import biomass_points as biomass
from yearclass.workbench.advice.ices.eqsim import DOING, Found, found, never_safe
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of_rows
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import amount

_ROWS = (
    *(framework.FMSY, framework.FMSY_LOWER, framework.FMSY_UPPER, framework.FPA, framework.FLIM),
    *(framework.BTRIGGER, framework.BPA, framework.BLIM),
)
_MEANINGS = {
    "Fmsy": "The most median landings, not capped",
    "Fmsy lower": "95% of those landings",
    "Fmsy upper": "95% of those landings, not capped",
    "Fp05": "A 5% risk, under the advice rule",
    "Fp05 without the rule": "A 5% risk, at a constant F",
    "Flim": "A 50% risk, with no advice error",
}
_ROUGH, _UNREACHED = "rough, so far", "not reached"
Proposed = dict[str, tuple[float, str]]
"""By setting: the value, which is NaN where there is none, and the reason."""


def _f_points(result: Found) -> Proposed:
    f = {name: biomass.tidy(point.f) for name, point in result.points.items()}
    fp05 = f["Fp05"]
    if never_safe(result.scans):
        return {each.key: (math.nan, "no F is safe") for each in _ROWS[:5]}

    def capped(name: str, reason: str) -> tuple[float, str]:
        endless = name == "Fmsy upper" and math.isnan(f[name]) and f["Fmsy"] > 0
        return (fp05, "capped at Fp05") if f[name] > fp05 or endless else (f[name], reason)

    points = {
        "fmsy": capped("Fmsy", "most landings"),
        "fmsy_lower": capped("Fmsy lower", "95% of those"),
        "fmsy_upper": capped("Fmsy upper", "95% of those"),
        "fpa": (fp05, "Fp05: 5% risk"),
        "flim": (f["Flim"], "50% risk"),
    }
    points = {key: (math.nan, _UNREACHED) if math.isnan(p[0]) else p for key, p in points.items()}
    for key, label in (("fmsy", "Fmsy"), ("fpa", "Fpa")):
        if points[key][0] > f["Flim"]:
            points["flim"] = math.nan, f"below {label}, at {f['Flim']:g}"
    return {key: (each[0], _ROUGH) for key, each in points.items()} if result.rough else points


def proposed(analysis: Analysis) -> Proposed:
    """Each biomass follows from the one below it, as that is adopted or else proposed."""
    used, (blim, reason) = biomass.in_use(analysis), biomass.proposed_blim(analysis)
    kind, why = biomass.stock_type(analysis)
    return _f_points(found(analysis)) | {
        "btrigger": (used.bpa, "Bpa"),
        "bpa": (biomass.bpa_from(analysis, used.blim), f"Blim x {biomass.margin(analysis):.2f}"),
        "blim": (blim, f"{biomass.type_words(kind)}: {reason} ({why})"),
    }


def _adopting(does: str, done: str, values: Mapping[str, float]) -> Link:
    changes = {key: None if math.isnan(value) else value for key, value in values.items()}
    return Link(
        does,
        lambda stock: stock.with_settings(framework="ices", **changes),
        done=f"{done} Ctrl+Z undoes it.",
    )


def _links(analysis: Analysis, points: Proposed) -> dict[int, Link]:
    """The F points rest on the biomasses in use, so they are never adopted with any others."""
    values, used = {key: each[0] for key, each in points.items()}, vars(biomass.in_use(analysis))
    differing = [each for each in _ROWS if each.key in used and used[each.key] != values[each.key]]
    kept = ", ".join(each.label for each in differing)
    done = f"Adopted the points, and kept your {kept}." if kept else "Adopted the points."
    if lacking := [each.label for each in _ROWS if math.isnan(values[each.key])]:
        done += f" There is no {', '.join(lacking)}."
    whole = _adopting(
        "adopts them, and keeps your biomasses" if kept else "adopts them all",
        done,
        values | used,
    )
    links = dict.fromkeys(range(len(_ROWS)), whole)
    for each in differing:
        value = values[each.key]
        bpa = biomass.bpa_from(analysis, value) if each is framework.BLIM else value
        following = {"blim": value, "bpa": bpa, "btrigger": bpa}
        keys = list(following)[list(following).index(each.key) :]
        links[_ROWS.index(each)] = _adopting(
            f"adopts this {each.label}, and runs EqSim again",
            f"{each.label} is now {amount(value, 't')}. Enter adopts the new F points.",
            {key: following[key] for key in keys},
        )
        analysis.assume(
            f"Your {each.label} is kept. Enter on its row of Find points takes the proposed one."
        )
    return links


def _find_points(analysis: Analysis) -> Sheet:
    points, rough = proposed(analysis), found(analysis).rough
    headings = {
        "proposed": Heading("Proposed", "", "From the stock type and EqSim. Biomass is in tonnes"),
        "adopted": Heading("Adopted", "", "What the advice uses. It never moves on its own"),
    }
    rows = [(points[each.key][0], analysis[each] or math.nan) for each in _ROWS]
    reasons = [points[each.key][1] for each in _ROWS]
    return replace(
        sheet_of_rows("name", [each.label for each in _ROWS], headings, rows, reasons),
        row_words=tuple(each.label + ", t" * (each.unit == "t") for each in _ROWS),
        briefs=tuple(reason.partition(",")[0] for reason in reasons),
        links={} if rough else _links(analysis, points),
        mixed_units=True,
        sparse=True,
        waiting=DOING if rough else "",
    )


def _eqsim(analysis: Analysis) -> Sheet:
    result = found(analysis)
    headings = {
        "f": f_heading(analysis, "The F that is aimed at"),
        "landings": Heading("Landings", "t", "Median landings in the long term"),
        "ssb": Heading("SSB", "t", "Median spawning biomass in the long term"),
        "risk": Heading("Risk", SHARE, "The chance in any one year that SSB is below Blim"),
    }
    rows = [list(vars(point).values()) for point in result.points.values()]
    remarks = [
        _ROUGH if result.rough else _UNREACHED if math.isnan(point.f) else _MEANINGS[name]
        for name, point in result.points.items()
    ]
    sheet = sheet_of_rows("name", list(result.points), headings, rows, remarks)
    return replace(sheet, sparse=True, waiting=DOING if result.rough else "")


FIND_POINTS = Result(
    "find-points",
    "Find points",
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
