"""Settings of the forecast: where it starts, and how it is fished."""

import numpy as np

from yearclass.workbench.advice.framework import INTERIM_CATCH, has_rule, is_ices
from yearclass.workbench.core.kinds import Choice, Number, OrAuto, Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import LAST_YEAR, LATEST_YEAR, OLDEST_AGE, has_plus_group
from yearclass.workbench.history.settings import FORECAST_FROM, START_YEAR, starts_typed

A_FORECAST_F = Number(0, 10, step=0.01)


def forecast_years(stock: Stock) -> range:
    first = START_YEAR.nearest(stock) if starts_typed(stock) else LAST_YEAR.of(stock) + 1
    return range(first, first + FORECAST_YEARS.of(stock))


def planned_years(stock: Stock) -> range:
    """The forecast's years up to the last that has a target in the plan."""
    years, plan = forecast_years(stock), stock.tables.get("plan")
    if plan is None:
        return years[:0]
    typed = np.flatnonzero(np.isfinite(plan.over(years, TARGETS)).any(axis=1))
    return years[: typed.max(initial=-1) + 1]


def ends_in_interim(stock: Stock) -> bool:
    """Whether the assessment runs on, by its surveys, into the intermediate year."""
    return is_ices(stock) and not starts_typed(stock) and LAST_YEAR.of(stock) > stock.years[-1]


def from_form(stock: Stock) -> dict[int, tuple[str, float]]:
    """The kind and value of the target in each year after those typed in the plan."""
    target, years = TARGET.of(stock), forecast_years(stock)[len(planned_years(stock)) :]
    found = dict.fromkeys(years, (target, TARGET_VALUES[target].of(stock)))
    if is_ices(stock):
        advice, catch = ADVICE_YEAR.nearest(stock), INTERIM_CATCH.of(stock)
        found |= {year: ("f_times", 1.0) for year in years if year < advice}
        if catch is not None and advice - 1 in years:
            found[advice - 1] = "catch", catch
    return found


def _usual_advice_year(stock: Stock) -> int:
    years, planned = forecast_years(stock), planned_years(stock)
    if is_ices(stock):
        return years[:2][0 if ends_in_interim(stock) else -1]
    return years.start if planned == years else planned.stop


def _uses_rule(stock: Stock) -> bool:
    plan = stock.tables.get("plan")
    in_plan = plan is not None and bool(np.isfinite(plan.over(plan.rows, ["rule"])).any())
    return in_plan or TARGET.of(stock) == "rule"


FORECAST_YEARS: Setting[int] = Setting(
    "forecast_years", "Years", Whole(1, 1000), 10, "How many years the forecast runs."
)
TARGET: Setting[str] = Setting(
    "target",
    "Fish at",
    Choice(
        {
            "f": "a fishing mortality",
            "f_times": "a multiple of recent F",
            "rate": "an exploitation rate: catch over fished biomass",
            "catch": "a catch in tonnes",
            "rule": "a control rule, from a multiple of the reference F",
        },
        {
            "f": "fixed F",
            "f_times": "recent F",
            "rate": "harvest rate",
            "catch": "fixed catch",
            "rule": "control rule",
        },
    ),
    Derived(
        "f_times; rule, once ICES points are adopted",
        lambda stock: "rule" if has_rule(stock) else "f_times",
    ),
    "The target in the years after those typed in the Plan table.",
)
FORECAST_F: Setting[float] = Setting(
    "forecast_f",
    "  F",
    A_FORECAST_F,
    0.1,
    "F in the years after those typed in the Plan table.",
    unit="per year",
    applies=TARGET.is_at("f"),
)
FORECAST_F_TIMES: Setting[float] = Setting(
    "forecast_f_times",
    "  Recent F times",
    Number(0, 100, step=0.1),
    1.0,
    "The multiple of recent F in the years after those typed in the Plan table.",
    applies=TARGET.is_at("f_times"),
)
FORECAST_RATE: Setting[float] = Setting(
    "forecast_rate",
    "  Rate",
    Number(0, 1, step=0.01),
    0.1,
    "Catch over fished biomass in the years after those typed in the Plan table.",
    applies=TARGET.is_at("rate"),
)
FORECAST_CATCH: Setting[float] = Setting(
    "forecast_catch",
    "  Catch",
    Number(),
    0.0,
    "The catch in the years after those typed in the Plan table.",
    unit="t",
    applies=TARGET.is_at("catch"),
    assumed=True,
)
FORECAST_RULE: Setting[float] = Setting(
    "forecast_rule",
    "  Ref. F times",
    Number(0, 100, step=0.05),
    1.0,
    "The multiple of the reference F that the rule cuts back from.",
    applies=TARGET.is_at("rule"),
)
TARGET_VALUES = {
    "f": FORECAST_F,
    "f_times": FORECAST_F_TIMES,
    "rate": FORECAST_RATE,
    "catch": FORECAST_CATCH,
    "rule": FORECAST_RULE,
}
TARGETS = tuple(TARGET_VALUES)

RULE: Setting[str] = Setting(
    "rule",
    "Control rule",
    Choice(
        {
            "40-10": "catch falls in a line from 40% of unfished spawning biomass to none at 10%",
            "ramp": "F falls in a line from a trigger to none at a limit",
            "ices": "F falls in proportion below MSY Btrigger, and further below Blim",
        },
        {"ices": "ICES"},
    ),
    Derived(
        "40-10, or ices with that framework", lambda stock: "ices" if is_ices(stock) else "40-10"
    ),
    "How fishing is cut back when spawning biomass is low.",
    applies=_uses_rule,
)
RULE_TRIGGER: Setting[float] = Setting(
    "rule_trigger",
    "  Trigger",
    Number(above_low=True),
    0.4,
    "The spawning biomass under which F is cut back.",
    applies=RULE.is_at("ramp"),
)
RULE_LIMIT: Setting[float] = Setting(
    "rule_limit",
    "  Limit",
    Number(),
    0.1,
    "The spawning biomass at which fishing stops.",
    applies=RULE.is_at("ramp"),
)
RULE_UNIT: Setting[str] = Setting(
    "rule_unit",
    "  Given as",
    Choice(
        {"share": "shares of unfished spawning biomass", "t": "tonnes"},
        {"share": "shares", "t": "tonnes"},
    ),
    "share",
    "The unit of the trigger and the limit.",
    applies=RULE.is_at("ramp"),
)
F_CAP: Setting[float] = Setting(
    "f_cap",
    "Highest F",
    Number(0, 10, above_low=True, step=0.1),
    2.0,
    "F never goes above this, even if the catch asked for is then not taken.",
    unit="per year",
)
ADVICE_YEAR: Setting[int] = Setting(
    "advice_year",
    "Advice year",
    Whole(0, LATEST_YEAR + 1000, forecast_years),
    Derived(
        "the first with no target in the plan; with ices, two after the last catch",
        _usual_advice_year,
    ),
    "The year of the catch options, ABC and OY, and the first that goal seek changes.",
)
F_SCALE: Setting[str] = Setting(
    "f_scale",
    "F means",
    Choice(
        {"mean": "the mean over the ages of mean F", "peak": "F at the age most fished"},
        {"mean": "mean F", "peak": "peak F"},
    ),
    "mean",
    "The scale of every F in the forecast and the reference points.",
)
AVERAGE_YEARS: Setting[int] = Setting(
    "average_years",
    "Years averaged",
    Whole(1, 1000),
    3,
    "Recent F, selectivity, weights, maturity and M are means of this many years.",
)
RECENT_F: Setting[float | None] = Setting(
    "recent_f",
    "Recent F",
    OrAuto(A_FORECAST_F),
    automatic("the reconstruction's mean; with ices, its last year's"),
    "The status quo, of which f_times is a multiple.",
    unit="per year",
)
FORECAST_PLUS_GROUP: Setting[str] = Setting(
    "forecast_plus_group",
    "Plus group",
    yes_or_no("survivors stay in the last age", "they leave the stock"),
    Derived("as in the reconstruction", lambda stock: "yes" if has_plus_group(stock) else "no"),
    "Whether the last age is a plus group in the forecast and the reference points.",
)
FISHED_FROM: Setting[int | None] = Setting(
    "fished_from",
    "Fished from age",
    OrAuto(Whole(0, OLDEST_AGE)),
    automatic("the youngest age with any selectivity"),
    "An exploitation rate is the catch over the biomass of this age and older.",
)

FORECAST_FORM = Section(
    "Forecast",
    (
        TARGET,
        *TARGET_VALUES.values(),
        RULE,
        RULE_TRIGGER,
        RULE_LIMIT,
        RULE_UNIT,
        FORECAST_YEARS,
        FORECAST_FROM,
        START_YEAR,
        ADVICE_YEAR,
        F_CAP,
    ),
)
FUTURE_BIOLOGY_FORM = Section(
    "Future biology", (AVERAGE_YEARS, F_SCALE, RECENT_F, FORECAST_PLUS_GROUP, FISHED_FROM)
)
