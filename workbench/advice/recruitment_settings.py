"""Settings for future recruitment and its noise."""

from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.core.kinds import (
    Choice,
    Number,
    NumberList,
    Numbers,
    OrAuto,
    Whole,
    yes_or_no,
)
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.settings import OLDEST_AGE
from yearclass.workbench.history.settings import process_error_of
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.methods.settings import A_STEEPNESS, RECRUIT_LAG, SEED

CURVES = ("ricker", "beverton-holt", "hockey-stick")


def uses_curve(stock: Stock) -> bool:
    return RECRUITMENT.of(stock) in CURVES


def _in_model(stock: Stock) -> str:
    return method_of(stock).curve_shape(stock)


def _is_lognormal(stock: Stock) -> bool:
    return RECRUITMENT.of(stock) != "resample"


def _is_noisy(stock: Stock) -> bool:
    return _is_lognormal(stock) and RECRUIT_SD.of(stock) != 0


def _fitted_on_logs(stock: Stock) -> bool:
    if RECRUITMENT.of(stock) == "geometric":
        return True
    return CURVE_FROM.is_at("fitted", "model")(stock) or (
        R0.applies(stock) and not R0.is_set(stock)
    )


RECRUITMENT: Setting[str] = Setting(
    "recruitment",
    "Recruits",
    Choice(
        {
            "mean": "the mean of recent years",
            "geometric": "their geometric mean",
            "constant": "a number that you type",
            "resample": "drawn at random from recent years",
            "ricker": "R = a S exp(-b S)",
            "beverton-holt": "R = a S / (1 + b S)",
            "hockey-stick": "R = a min(S, b)",
        },
        {
            "mean": "recent mean",
            "geometric": "geom. mean",
            "resample": "resampled",
            "ricker": "Ricker",
            "beverton-holt": "Bev-Holt",
            "hockey-stick": "hockey stick",
        },
    ),
    Derived(
        "mean, or the statistical model's curve; geometric with ices",
        lambda stock: "geometric" if is_ices(stock) else _in_model(stock),
    ),
    "Where future recruits come from, in years with none typed in the Plan table.",
)
RECRUITS: Setting[float | None] = Setting(
    "recruits",
    "  Number",
    OrAuto(Number()),
    automatic("the last year's"),
    "Recruits each year, in the stock's unit of numbers.",
    applies=RECRUITMENT.is_at("constant"),
)
RECRUIT_YEARS: Setting[int] = Setting(
    "recruit_years",
    "  Of last years",
    Whole(1, 1000),
    10,
    "How many recent years are averaged or resampled.",
    applies=RECRUITMENT.is_at("mean", "geometric", "resample"),
)
CURVE_FROM: Setting[str] = Setting(
    "curve_from",
    "  Curve",
    Choice(
        {
            "model": "as the statistical model estimated it",
            "fitted": "least squares on log recruits",
            "steepness": "from steepness and unfished recruitment",
            "typed": "from a and b",
        },
        {"model": "the model's"},
    ),
    Derived(
        "model if that has this curve, else fitted",
        lambda stock: "model" if RECRUITMENT.of(stock) == _in_model(stock) else "fitted",
    ),
    "Where the curve's parameters come from.",
    applies=uses_curve,
)
CURVE_A: Setting[float] = Setting(
    "curve_a",
    "  a",
    Number(above_low=True),
    1.0,
    "Recruits (in the stock's unit) for each unit of spawners, when spawners are few.",
    applies=CURVE_FROM.is_at("typed"),
    assumed=True,
)
CURVE_B: Setting[float] = Setting(
    "curve_b",
    "  b",
    Number(above_low=True),
    1.0,
    "How soon the curve bends. For the hockey-stick, the spawners at the bend.",
    applies=CURVE_FROM.is_at("typed"),
    assumed=True,
)
STEEPNESS: Setting[float] = Setting(
    "steepness",
    "  Steepness",
    A_STEEPNESS,
    0.7,
    "The share of unfished recruitment that a fifth of unfished spawners gives.",
    applies=CURVE_FROM.is_at("steepness"),
    assumed=True,
)
R0: Setting[float | None] = Setting(
    "r0",
    "  Unfished R",
    OrAuto(Number(above_low=True)),
    automatic("fitted at that steepness"),
    "Recruits with no fishing, in the stock's unit of numbers.",
    applies=CURVE_FROM.is_at("steepness"),
)
EARLIER_SPAWNERS: Setting[Numbers | None] = Setting(
    "earlier_spawners",
    "  Earlier S",
    OrAuto(NumberList(Number(), longest=OLDEST_AGE)),
    automatic("from the stock's past"),
    "Spawners in the years just before the forecast, the latest last.",
    applies=uses_curve,
)
RECRUIT_SD: Setting[float | None] = Setting(
    "recruit_sd",
    "Recruit noise",
    OrAuto(Number(0, 5, step=0.05)),
    automatic("the scatter of past recruits, or 0 for a constant"),
    "The standard deviation of log recruits. 0 gives one future, with no noise.",
    applies=_is_lognormal,
)
RECRUIT_RHO: Setting[float] = Setting(
    "recruit_rho",
    "  Correlation",
    Number(-0.99, 0.99, step=0.05),
    0.0,
    "How much of one year's deviation in log recruits carries into the next.",
    applies=_is_noisy,
)
BIAS_CORRECTION: Setting[str] = Setting(
    "bias_correction",
    "  Correct bias",
    yes_or_no("the curve is the mean of the recruits", "the curve is their median"),
    Derived(
        "no for a geometric mean or a curve fitted on logs, else yes",
        lambda stock: "no" if _fitted_on_logs(stock) else "yes",
    ),
    "Whether the noise is scaled so as not to raise mean recruitment.",
    applies=_is_noisy,
)
FUTURES: Setting[int] = Setting(
    "futures",
    "Futures",
    Whole(1, 100_000),
    1000,
    "How many random futures are run.",
    applies=lambda stock: (
        _is_noisy(stock) or not _is_lognormal(stock) or bool(process_error_of(stock))
    ),
)
CURVE_LAG = RECRUIT_LAG.where(lambda stock: uses_curve(stock) or _in_model(stock) != "mean")

RECRUITMENT_FORM = Section(
    "Recruitment",
    (
        RECRUITMENT,
        RECRUITS,
        RECRUIT_YEARS,
        CURVE_FROM,
        CURVE_A,
        CURVE_B,
        STEEPNESS,
        R0,
        SPAWNERS,
        CURVE_LAG,
        EARLIER_SPAWNERS,
        RECRUIT_SD,
        RECRUIT_RHO,
        BIAS_CORRECTION,
        FUTURES,
        SEED,
    ),
)
