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
            "depletion": "reference points are fractions of unfished SSB, and yield is the "
            "total catch",
            "ices": "the ICES advice rule, with adopted reference points, and yield as landings",
        },
        {"ices": "ICES"},
    ),
    "depletion",
    "The advice framework decides which reference points are used, and how the catch is advised.",
)


def is_ices(stock: Stock) -> bool:
    return FRAMEWORK.of(stock) == "ices"


def counts_depletion(stock: Stock) -> bool:
    return has_maturity(stock) and not is_ices(stock)


def _point(key: str, label: str, unit: str, help: str) -> Setting[float | None]:
    kind = Number(above_low=True) if unit == "t" else Number(0, 10, above_low=True, step=0.01)
    return Setting(key, label, OrAuto(kind), automatic("none adopted"), help, unit, is_ices)


BLIM = _point(
    "blim", "Blim", "t", "The limit reference point for SSB. Below it, recruitment is impaired."
)
BPA = _point(
    "bpa",
    "Bpa",
    "t",
    "The precautionary reference point for SSB. "
    "If estimated SSB is above it, true SSB is very likely above Blim.",
)
BTRIGGER = _point(
    "btrigger", "MSY Btrigger", "t", "The SSB below which the ICES advice rule reduces F from Fmsy."
)
FMSY = _point(
    "fmsy",
    "Fmsy",
    "per year",
    "The F that gives maximum sustainable yield. It is the target of the ICES advice rule.",
)
FPA = _point(
    "fpa",
    "Fpa",
    "per year",
    "The precautionary reference point for F. "
    "It gives a 5% probability that SSB is below Blim (Fp05).",
)
FLIM = _point(
    "flim",
    "Flim",
    "per year",
    "The limit reference point for F. "
    "In the long term it gives a 50% probability that SSB is below Blim.",
)
FMSY_LOWER = _point(
    "fmsy_lower",
    "Fmsy lower",
    "per year",
    "The lower end of the Fmsy range, in which long-term yield is at least 95% of MSY.",
)
FMSY_UPPER = _point(
    "fmsy_upper",
    "Fmsy upper",
    "per year",
    "The upper end of the Fmsy range, in which long-term yield is at least 95% of MSY.",
)
POINTS = (BLIM, BPA, BTRIGGER, FMSY, FPA, FLIM, FMSY_LOWER, FMSY_UPPER)
NONE_ADOPTED = "Adopt reference points first: type them, or press P to estimate them"


def _catch(key: str, label: str, unset: str, help: str) -> Setting[float | None]:
    return Setting(key, label, OrAuto(Number()), automatic(unset), help, "t", is_ices)


INTERIM_CATCH = _catch(
    "interim_catch",
    "Intermediate-year catch",
    "F status quo",
    "The total catch assumed for the intermediate year, which is the year before the advice year.",
)
TAC = _catch(
    "tac",
    "Current TAC",
    "the intermediate-year catch",
    "The total allowable catch (TAC) in the intermediate year. "
    "Each catch option is compared with it.",
)
PREVIOUS_ADVICE = _catch(
    "previous_advice",
    "Previous advice",
    "none",
    "The catch advised for the intermediate year. Each catch option is compared with it.",
)
INTERIM_FORM = Section("Intermediate year", (INTERIM_CATCH, TAC, PREVIOUS_ADVICE))
FRAMEWORK_FORM = Section("Adopted points", (FRAMEWORK, *POINTS))
_MEASURED_BY: dict[Setting[Any], str] = {
    **dict.fromkeys((MEAN_F_FROM, MEAN_F_TO), "a different age range for mean F"),
    **dict.fromkeys((OLDEST, LAST_AGE), "a different oldest age"),
    M: "a different M",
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
    """The adopted reference points. One that has not been adopted is None."""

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
        analysis.assume("No MSY Btrigger is adopted, so Bpa is used in its place.")
    return points.btrigger or points.bpa


def outdated_points_message(before: Stock, after: Stock) -> str:
    """Return a message if an edit changes the basis of the adopted reference points."""
    kept = [p for p in POINTS if p.is_set(before) and p.of(before) == p.of(after)]
    changed = [words for each, words in _MEASURED_BY.items() if each.of(before) != each.of(after)]
    if kept and changed and is_ices(after):
        return (
            f"The reference points were adopted with {changed[0]}. Press P to estimate them again."
        )
    return ""


def has_rule(stock: Stock) -> bool:
    """Return whether the reference points that the ICES advice rule needs are adopted."""
    return is_ices(stock) and FMSY.is_set(stock) and (BTRIGGER.is_set(stock) or BPA.is_set(stock))
