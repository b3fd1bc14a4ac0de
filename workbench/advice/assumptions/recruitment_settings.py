"""Settings for recruitment in the forecast, and its process error."""

from typing import Any

from yearclass.workbench.advice.assumptions.stochastic_settings import continues_sam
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
from yearclass.workbench.core.year_range import YearRange, Years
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
            "mean": "the arithmetic mean of recent recruitment",
            "geometric": "the geometric mean of recent recruitment",
            "constant": "a number that you type",
            "resample": "drawn at random from recent years",
            "ricker": "R = a S exp(-b S)",
            "beverton-holt": "R = a S / (1 + b S)",
            "hockey-stick": "segmented regression, R = a min(S, b)",
        },
        {
            "mean": "recent mean",
            "geometric": "geometric mean",
            "resample": "resampled",
            "ricker": "Ricker",
            "beverton-holt": "Beverton-Holt",
            "hockey-stick": "hockey stick",
        },
    ),
    Derived(
        "mean, or the statistical model's curve; geometric with ices, or resample if stochastic",
        _in_model,
    ),
    "The recruitment model of the forecast. "
    "Recruits that are typed in the Plan table replace it in their year.",
)
RECRUITS: Setting[float | None] = Setting(
    "recruits",
    "  Number",
    OrAuto(Number()),
    automatic("the last year's"),
    "The number of recruits in each forecast year, in the stock's unit of numbers.",
    applies=RECRUITMENT.is_at("constant"),
)
RECRUIT_YEARS: Setting[Years] = Setting(
    "recruit_years",
    "  Years",
    YearRange(),
    10,
    "The years whose recruitment is averaged or resampled.",
    applies=RECRUITMENT.is_at("mean", "geometric", "resample"),
)
CURVE_FROM: Setting[str] = Setting(
    "curve_from",
    "  Parameters",
    Choice(
        {
            "model": "as the statistical model estimated it",
            "fitted": "fitted by least squares on log recruitment",
            "steepness": "from steepness and unfished recruitment",
            "typed": "from the a and b that you type",
        },
        {"model": "from model"},
    ),
    Derived(
        "model if the statistical model has this curve, else fitted",
        lambda stock: "model" if RECRUITMENT.of(stock) == _in_model(stock) else "fitted",
    ),
    "Where the parameters of the stock-recruit curve come from.",
    applies=uses_curve,
)
CURVE_A: Setting[float] = Setting(
    "curve_a",
    "  a",
    Number(above_low=True),
    1.0,
    "The slope of the stock-recruit curve at the origin: "
    "recruits (in the stock's unit of numbers) per unit of spawners.",
    applies=CURVE_FROM.is_at("typed"),
    assumed=True,
)
CURVE_B: Setting[float] = Setting(
    "curve_b",
    "  b",
    Number(above_low=True),
    1.0,
    "The density-dependence parameter of the stock-recruit curve. "
    "For the hockey stick, it is the breakpoint.",
    applies=CURVE_FROM.is_at("typed"),
    assumed=True,
)
STEEPNESS: Setting[float] = Setting(
    "steepness",
    "  Steepness",
    A_STEEPNESS,
    0.7,
    "Steepness (h) is the fraction of unfished recruitment that is expected at 20% of unfished "
    "spawning biomass.",
    applies=CURVE_FROM.is_at("steepness"),
    assumed=True,
)
R0: Setting[float | None] = Setting(
    "r0",
    "  R0",
    OrAuto(Number(above_low=True)),
    automatic("fitted at the given steepness"),
    "Unfished recruitment (R0) is the equilibrium recruitment with no fishing, in the stock's "
    "unit of numbers.",
    applies=CURVE_FROM.is_at("steepness"),
)
EARLIER_SPAWNERS: Setting[Numbers | None] = Setting(
    "earlier_spawners",
    "  Earlier spawners",
    OrAuto(NumberList(Number(), longest=OLDEST_AGE)),
    automatic("from the assessment"),
    "The SSB (or eggs) in the years just before the forecast, oldest first. "
    "These give the forecast's first recruits.",
    applies=uses_curve,
)
RECRUIT_SD: Setting[float | None] = Setting(
    "recruit_sd",
    "Recruitment sigma",
    OrAuto(Number(0, 5, step=0.05)),
    automatic("the SD of past log residuals, or 0 for constant recruitment"),
    "The standard deviation of log recruitment in the forecast (sigmaR). "
    "With 0, recruitment is deterministic.",
    applies=_is_lognormal,
)
RECRUIT_RHO: Setting[float] = Setting(
    "recruit_rho",
    "  Autocorrelation",
    Number(-0.99, 0.99, step=0.05),
    0.0,
    "The lag-1 autocorrelation, AR(1), of the log recruitment deviations in the forecast.",
    applies=_is_noisy,
)
BIAS_CORRECTION: Setting[str] = Setting(
    "bias_correction",
    "  Bias correction",
    yes_or_no("the curve gives mean recruitment", "the curve gives median recruitment"),
    Derived(
        "no for a geometric mean or a curve fitted on logs, else yes",
        lambda stock: "no" if _fitted_on_logs(stock) else "yes",
    ),
    "Whether random recruitment is multiplied by exp(-sigma^2 / 2), so that lognormal error does "
    "not raise its mean.",
    applies=_is_noisy,
)
REPLICATES: Setting[int] = Setting(
    "futures",
    "Replicates",
    Whole(1, 100_000),
    1000,
    "The number of replicates (simulated paths, or iterations) in a stochastic forecast.",
    applies=lambda stock: (
        _is_noisy(stock)
        or not _is_lognormal(stock)
        or bool(process_error_of(stock))
        or continues_sam(stock)
    ),
)
CURVE_LAG = RECRUIT_LAG.where(lambda stock: uses_curve(stock) or _in_model(stock) != "mean")
MAIN_SETTINGS: tuple[Setting[Any], ...] = (RECRUITMENT, RECRUITS, RECRUIT_YEARS, STEEPNESS)
"""Those that the short forms show."""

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
        REPLICATES,
        SEED,
    ),
)
