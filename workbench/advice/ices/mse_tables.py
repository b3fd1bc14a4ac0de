"""The tables and the chart of the short-cut MSE."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.inputs import with_target_from
from yearclass.workbench.advice.assumptions.recruitment_settings import uses_curve
from yearclass.workbench.advice.ices.mse import (
    MAX_RISK,
    RuleMap,
    adopted_rule_performance,
    rule_map,
)
from yearclass.workbench.advice.ices.mse_inputs import adopted_rule, term_words
from yearclass.workbench.advice.ices.points import follows_plan, is_chosen
from yearclass.workbench.core.chart import Chart, Cursor, Heat, NamedChart
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.problems import Cell
from yearclass.workbench.core.sheet import (
    Described,
    Link,
    Mark,
    Result,
    Sheet,
    sheet_of,
    sheet_of_rows,
)
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import capital, percent, rounded, scale_for, short_amount

_UNSAFE, _BEST = "x", "*"
_MEDIAN = "The median over years and replicates"
_PROB3 = Heading("Prob3", SHARE, "The highest yearly probability of SSB below Blim", limit=MAX_RISK)
_LANDINGS = Heading("Landings", "t", _MEDIAN)
_SAFE = Heading("Precautionary", "", f"1 if Prob3 is at most {percent(MAX_RISK)}")
_COLUMNS = {
    "prob1": Heading("Prob1", SHARE, "The mean yearly probability of SSB below Blim"),
    "prob2": Heading("Prob2", SHARE, "The probability of SSB below Blim at least once"),
    "prob3": _PROB3,
    "catch": Heading("Catch", "t", _MEDIAN),
    "landings": _LANDINGS,
    "variability": Heading(
        "IAV",
        SHARE,
        "Interannual variability: the mean change in catch between years, as a median over "
        "replicates",
    ),
    "ssb": Heading("SSB", "t", _MEDIAN),
}


def _rule_words(f: float, trigger: float) -> str:
    return f"F {rounded(f)}, Btrigger {short_amount(trigger, 't')}"


@stage
def _rule_test(analysis: Analysis) -> Sheet:
    results, tested = adopted_rule_performance(analysis), adopted_rule(analysis)[0]
    rule = _rule_words(float(tested.target), float(tested.trigger))
    safe = [each.prob3 <= MAX_RISK for each in results.values()]
    caveat = ""
    if not analysis.read(uses_curve):
        caveat = ". Recruitment is as in recent years, whereas EqSim fits all years"
    remarks = [
        f"{'Precautionary' if ok else 'Not precautionary'} in {term_words(analysis, term)}: {rule}"
        + caveat
        for term, ok in zip(results, safe, strict=True)
    ]
    rows = [(*each, ok) for each, ok in zip(results.values(), safe, strict=True)]
    whole = sheet_of_rows("term", list(results), _COLUMNS | {"precautionary": _SAFE}, rows, remarks)
    shown = replace(
        sheet_of_rows("term", list(results), _COLUMNS, list(results.values()), remarks),
        row_words=tuple(map(capital, results)),
        row_marks=tuple("✓" if ok else "!" for ok in safe),
        briefs=tuple("passes" if ok else "fails" for ok in safe),
        answer=("prob1", "prob2", "prob3", "catch", "variability", "ssb"),
    )
    return replace(whole, for_people=shown)


def _in_plan(year: int, times: float, trigger: float, stock: Stock) -> Stock:
    """Return the stock with this rule in its plan, as a multiple of the adopted Fmsy."""
    stock = stock.with_settings(rule="ramp", rule_unit="t", rule_trigger=trigger, rule_limit=0)
    return with_target_from(stock.with_settings(reference=None), year, "rule", times)


def _as_management_plan(f: float, trigger: float, stock: Stock) -> Stock:
    return stock.with_settings(fmgt=f, rule_trigger=trigger)


def _grid(analysis: Analysis, found: RuleMap) -> Sheet:
    year, fmsy = analysis[ADVICE_YEAR], float(adopted_rule(analysis)[0].target)
    fs, triggers, best = found.f.tolist(), found.trigger.tolist(), found.best
    links: dict[Cell, Link] = {}
    marks: dict[Cell, Mark] = {}
    for i, j in np.ndindex(found.prob3.shape):
        f, trigger = cell = fs[i], triggers[j]
        links[cell] = Link(
            "puts it in the plan",
            partial(_in_plan, year, float(f"{f / fmsy:.6g}"), trigger),
            done=f"The plan follows {_rule_words(*cell)} from {year}. Ctrl+Z undoes it.",
        )
        if analysis.read(follows_plan):
            links[cell] = Link(
                "makes it the management plan",
                partial(_as_management_plan, f, trigger),
                done=f"The management plan now has {_rule_words(*cell)}. Ctrl+Z undoes it.",
            )
        risk = f"Prob3 {percent(float(found.prob3[i][j]))}"
        if (i, j) == best:
            marks[cell] = Mark(_BEST, "good", f"best precautionary, {risk}")
        elif found.safe[i, j]:
            marks[cell] = Mark(" ", "", risk)
        else:
            marks[cell] = Mark(_UNSAFE, "caution", f"not precautionary, {risk}")
    return Sheet(
        Table(tuple(fs), tuple(triggers), found.landings, "f"),
        headings={
            each: Heading(short_amount(each, "t").replace(" ", ""), "t") for each in triggers
        },
        cell_links=links,
        cell_marks=marks,
    )


@stage
def _rule_map(analysis: Analysis) -> Sheet:
    """Return a row for each rule. The screen shows them as a grid."""
    found = rule_map(analysis)
    f, trigger = np.meshgrid(found.f, found.trigger, indexing="ij")
    best = np.zeros(f.shape)
    if found.best:
        best[found.best] = 1
    else:
        analysis.warn("No rule in the grid is precautionary. Lower its F to test lower values.")
    columns: Described = {
        "f": (f.ravel(), Heading("F", "", "The target F of the rule")),
        "btrigger": (trigger.ravel(), Heading("Btrigger", "t")),
        "landings": (found.landings.ravel(), _LANDINGS),
        "prob3": (found.prob3.ravel(), _PROB3),
        "precautionary": (found.safe.ravel(), _SAFE),
        "best": (
            best.ravel(),
            Heading("Best", "", "1 for the precautionary rule with the highest landings"),
        ),
    }
    whole = sheet_of("rule", range(1, f.size + 1), columns)
    return replace(whole, for_people=_grid(analysis, found))


def _chart(analysis: Analysis, cursor: Cursor) -> Chart:
    found = rule_map(analysis)
    divisor, unit = scale_for(found.landings.max(), "t")
    values = found.landings / divisor
    signs = np.where(found.safe, "", _UNSAFE)
    if found.best:
        signs[found.best] = _BEST
    heat = Heat(
        found.f,
        found.trigger,
        values,
        row_name="F",
        span=(float(np.quantile(values, 0.1)), float(values.max())),
        signs=tuple(map(tuple, signs.tolist())),
        sign_words=((_BEST, "best"), (_UNSAFE, "Prob3 > 5%")),
    )
    return Chart(f"Yield ({unit}) by F", unit, (), x_name="Btrigger", x_unit="t", heat=heat)


RULE_TEST = Result(
    "rule-test",
    "Short-cut MSE",
    "Management strategy evaluation of the advice rule, with assessment and implementation error",
    _rule_test,
    on_request=True,
)
RULE_MAP = Result(
    "rule-map",
    "HCR grid",
    "Long-term yield of harvest control rules by target F and Btrigger. x is not precautionary",
    _rule_map,
    on_request=True,
)
RULE_MAP_CHART = NamedChart(
    "rule-map", "HCR grid", _chart, shows_baseline=False, on_request=True, applies=is_chosen
)
RESULTS = (RULE_TEST, RULE_MAP)
