"""The framework of the advice, and the reference points that have been adopted."""

from dataclasses import dataclass
from typing import Any

from yearclass.workbench.core.kinds import Choice, Number, OrAuto
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.settings import LAST_AGE, MEAN_F_FROM, MEAN_F_TO, OLDEST, has_maturity

FRAMEWORK: Setting[str] = Setting(
    "framework",
    "Framework",
    Choice(
        {
            "depletion": "targets are shares of the unfished stock, and yield is the whole catch",
            "ices": "the ICES advice rule, with adopted reference points, and yield as landings",
        },
        {"ices": "ICES"},
    ),
    "depletion",
    "The kind of reference points and advice.",
)


def is_ices(stock: Stock) -> bool:
    return FRAMEWORK.of(stock) == "ices"


def counts_depletion(stock: Stock) -> bool:
    return has_maturity(stock) and not is_ices(stock)


def _point(key: str, label: str, unit: str, help: str) -> Setting[float | None]:
    kind = Number(above_low=True) if unit == "t" else Number(0, 10, above_low=True, step=0.01)
    return Setting(key, label, OrAuto(kind), automatic("none adopted"), help, unit, is_ices)


BLIM = _point("blim", "Blim", "t", "The spawning biomass below which recruitment is impaired.")
BPA = _point("bpa", "Bpa", "t", "The estimate of spawning biomass that is safely above Blim.")
BTRIGGER = _point("btrigger", "MSY Btrigger", "t", "Below this spawning biomass, F is cut back.")
FMSY = _point("fmsy", "Fmsy", "per year", "The F that the advice rule aims at.")
FPA = _point("fpa", "Fpa", "per year", "The F that gives a 5% chance of being below Blim.")
FLIM = _point("flim", "Flim", "per year", "The F that would take the stock to Blim.")
FMSY_LOWER = _point("fmsy_lower", "Fmsy lower", "per year", "The bottom of the Fmsy range.")
FMSY_UPPER = _point("fmsy_upper", "Fmsy upper", "per year", "The top of the Fmsy range.")
POINTS = (BLIM, BPA, BTRIGGER, FMSY, FPA, FLIM, FMSY_LOWER, FMSY_UPPER)
NONE_ADOPTED = "Adopt reference points first: type them, or press P to find them"


def _catch(key: str, label: str, unset: str, help: str) -> Setting[float | None]:
    return Setting(key, label, OrAuto(Number()), automatic(unset), help, "t", is_ices)


INTERIM_CATCH = _catch(
    "interim_catch",
    "Interim catch",
    "F stays as it is",
    "The whole catch in the year before the advice year.",
)
TAC = _catch(
    "tac",
    "Current TAC",
    "the intermediate year's catch",
    "What the options' change in catch is measured from.",
)
PREVIOUS_ADVICE = _catch(
    "previous_advice", "Last advice", "none", "The catch that was advised for the year before."
)
INTERIM_FORM = Section("Intermediate year", (INTERIM_CATCH, TAC, PREVIOUS_ADVICE))
FRAMEWORK_FORM = Section("Adopted points", (FRAMEWORK, *POINTS))
_MEASURED_BY: dict[Setting[Any], str] = {
    **dict.fromkeys((MEAN_F_FROM, MEAN_F_TO), "other ages of mean F"),
    **dict.fromkeys((OLDEST, LAST_AGE), "another oldest age"),
    M: "another M",
}
_IN_ORDER = (
    (BLIM, BPA),
    (BLIM, BTRIGGER),
    (FPA, FLIM),
    (FMSY, FLIM),
    (FMSY_LOWER, FMSY),
    (FMSY, FMSY_UPPER),
)


@dataclass(frozen=True)
class Adopted:
    """None for each that has not been adopted."""

    blim: float | None
    bpa: float | None
    btrigger: float | None
    fmsy: float | None
    fpa: float | None
    flim: float | None
    fmsy_lower: float | None
    fmsy_upper: float | None


@stage
def adopted(analysis: Analysis) -> Adopted:
    for lower, higher in _IN_ORDER:
        low, high = analysis[lower], analysis[higher]
        if low and high and low > high:
            raise StockError(
                f"{lower.label} ({rounded(low, 6)}) is above {higher.label} ({rounded(high, 6)}). "
                f"Lower {lower.key}, or raise {higher.key}."
            )
    return Adopted(*(analysis[each] for each in POINTS))


def trigger_of(analysis: Analysis) -> float | None:
    points = adopted(analysis)
    if points.bpa and not points.btrigger:
        analysis.assume("No MSY Btrigger is adopted, so Bpa serves.")
    return points.btrigger or points.bpa


def outdating(before: Stock, after: Stock) -> str:
    """What to say if an edit changes what the adopted points are measured in."""
    kept = [p for p in POINTS if p.is_set(before) and p.of(before) == p.of(after)]
    changed = [words for each, words in _MEASURED_BY.items() if each.of(before) != each.of(after)]
    if kept and changed and is_ices(after):
        return f"The reference points were adopted with {changed[0]}. P finds them again."
    return ""


def has_rule(stock: Stock) -> bool:
    """Whether enough is adopted for the ICES rule."""
    return is_ices(stock) and FMSY.is_set(stock) and (BTRIGGER.is_set(stock) or BPA.is_set(stock))
