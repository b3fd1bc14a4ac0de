"""The stock's status against shares of its unfished SSB."""

from dataclasses import replace

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR, RULE
from yearclass.workbench.advice.assumptions.future_biology import (
    history_f,
)
from yearclass.workbench.advice.forecast.options import abc_and_oy
from yearclass.workbench.advice.forecast.projection import depletion, years_ahead
from yearclass.workbench.advice.reference import points as reference
from yearclass.workbench.advice.reference.settings import (
    LIMIT_DEPLETION,
    REFERENCE,
    TARGET_DEPLETION,
)
from yearclass.workbench.advice.risk.probabilities import year_rebuilt
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.wording import percent

_IN_TONNES = ("ssb", "ssb_limit", "ssb_target", "ssb_unfished", "abc", "oy")


def status(analysis: Analysis) -> Sheet:
    unfished, now = reference.unfished_ssb(analysis), depletion(analysis)
    limit, target = analysis[LIMIT_DEPLETION], analysis[TARGET_DEPLETION]
    year, advice_year = years_ahead(analysis).start, analysis[ADVICE_YEAR]
    brief = f"Below the {percent(target)} target"
    state = f"{brief}, above the {percent(limit)} limit"
    if not limit <= now < target:
        state = f"Overfished: below {percent(limit)}" if now < limit else "At or above the target"
        brief = state
    if not (analysis.read(LIMIT_DEPLETION.is_set) or analysis.read(TARGET_DEPLETION.is_set)):
        side, level = (
            ("Below", limit) if now < limit else ("Above", limit if now < target else target)
        )
        brief = f"{side} {percent(level)}"
        state = f"{brief} of unfished, which is only a default"
        analysis.assume(
            f"No limit or target has been chosen, so the stock has no status. {percent(limit)} and "
            f"{percent(target)} are used as defaults: set limit_depletion and target_depletion."
        )
    rebuilt = year_rebuilt(analysis)
    rows = {
        "depletion": (now, f"{state}, in {year}"),
        "ssb": (now * unfished, f"Spawning biomass in {year}"),
        "ssb_limit": (limit * unfished, f"{percent(limit)} of unfished SSB"),
        "ssb_target": (target * unfished, f"{percent(target)} of unfished SSB"),
        "ssb_unfished": (unfished, "Deterministic equilibrium with no fishing"),
        "years_to_rebuild": (
            np.nan if rebuilt is None else rebuilt - year,
            "Not within the forecast" if rebuilt is None else f"Under the plan: in {rebuilt}",
        ),
    }
    if named := optional(reference.reference, analysis):
        (name, f), (abc, oy) = named, abc_and_oy(analysis)
        rows["abc"] = abc, f"Acceptable biological catch: the {advice_year} catch at {name}"
        rows["oy"] = oy, f"Optimum yield: ABC after the {analysis[RULE]} rule"
        if (history := history_f(analysis)) is not None and f > 0:
            last = float(history[-1])
            chosen = analysis.read(REFERENCE.is_set) or analysis.read(TARGET_DEPLETION.is_set)
            word = "Overfishing: " if last > f and chosen else ""
            rows["f_ratio"] = last / f, f"{word}F in {year - 1} divided by {name}"
    values, remarks = zip(*rows.values(), strict=True)
    # Exported rows have no words to give their unit, so their remarks give it.
    with_units = [f"{text} (t)" if name in _IN_TONNES else text for name, (_, text) in rows.items()]
    words = {
        "depletion": f"Depletion {year}",
        "ssb": f"SSB {year} (t)",
        "ssb_limit": "SSB limit (t)",
        "ssb_target": "SSB target (t)",
        "ssb_unfished": "SSB unfished (t)",
        "years_to_rebuild": "Years to rebuild",
        "abc": f"ABC {advice_year} (t)",
        "oy": f"OY {advice_year} (t)",
        "f_ratio": "F / reference F",
    }
    briefs = {
        "depletion": brief,
        "ssb_unfished": "With no fishing",
        "abc": "At the reference F",
        "oy": f"By the {analysis[RULE]} rule",
    }
    return replace(
        sheet_of("name", list(rows), {"value": (values, Heading("Value"))}, with_units),
        mixed_units=True,
        row_words=tuple(words[name] for name in rows),
        remark_words=remarks,
        briefs=tuple(briefs.get(name, "") for name in rows),
    )
