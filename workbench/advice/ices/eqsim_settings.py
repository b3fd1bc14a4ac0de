"""Settings for estimating ICES reference points with EqSim."""

import re
from dataclasses import dataclass

from yearclass.engine.forecast.curve_bootstrap import CURVES
from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.core.kinds import (
    AsWritten,
    Choice,
    ChoiceOrNumber,
    Number,
    OrAuto,
    Ranges,
    yes_or_no,
)
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.core.subject import Section

Names = tuple[str, ...]
CURVE_NAMES = {
    "ricker": "Ricker",
    "beverton-holt": "Beverton-Holt",
    "segmented": "hockey stick",
    "segmented-blim": "hockey stick at Blim",
}


@dataclass(frozen=True)
class Several(AsWritten):
    """One or more of a choice's options."""

    choice: Choice

    def read(self, given: object) -> Names:
        text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        chosen = {self.choice.read(word) for word in re.findall(r"""[^\s,;+\[\]"']+""", text)}
        if not chosen:
            raise StockError(f"Give {self.bounds}.")
        return tuple(option for option in self.choice.options if option in chosen)

    def write(self, value: Names) -> str:
        return ", ".join(value)

    def words(self, value: Names) -> str:
        return ", ".join(map(self.choice.words, value))

    def nudge(self, value: Names, direction: int) -> Names:
        return (self.choice.nudge(value[0], direction),)

    @property
    def bounds(self) -> str:
        return f"one or more of {self.choice.bounds}"


STOCK_TYPES = {
    "spasmodic": "type 1, occasional large year classes: Blim is the lowest SSB that gave one",
    "plateau": "type 2, recruitment impaired at low SSB, then a plateau: Blim is the breakpoint",
    "rising": "type 3, recruitment rises with SSB throughout: Blim is the highest SSB",
    "falling": "type 4, recruitment rises as SSB falls: Bpa is the lowest SSB",
    "unimpaired": "type 5, no sign of impaired recruitment: Blim is the lowest SSB",
    "narrow": "type 6, narrow range of SSB: Bpa is the lowest SSB",
}
TYPE_NAMES = {
    "spasmodic": "spasmodic",
    "plateau": "impaired at low SSB",
    "rising": "rising with SSB",
    "falling": "falling with SSB",
    "unimpaired": "never impaired",
    "narrow": "narrow SSB range",
}
"""What each type says of recruitment."""
STOCK_TYPE: Setting[str] = Setting(
    "stock_type",
    "Stock type",
    Choice({"auto": "chosen from the stock-recruit pairs", **STOCK_TYPES}),
    "auto",
    "The ICES stock type (1 to 6) describes the stock-recruit plot, and decides how Blim is "
    "estimated.",
    applies=is_chosen,
)
BPA_SIGMA: Setting[str | float] = Setting(
    "bpa_sigma",
    "Sigma for Bpa",
    ChoiceOrNumber(
        Choice(
            {
                "model": "the standard error of log SSB in the last year",
                "larger": "the larger of that standard error and 0.2",
            }
        ),
        Number(0, 2, step=0.05),
    ),
    "model",
    "Bpa is Blim x exp(1.645 sigma). model is the standard error of the last log SSB, and larger "
    "is the larger of that and 0.2.",
    applies=is_chosen,
)
EQSIM_CURVES: Setting[Names] = Setting(
    "eqsim_curves",
    "Stock-recruit models",
    Several(Choice(dict.fromkeys(CURVES, ""), CURVE_NAMES)),
    CURVES[:3],
    "The models that EqSim fits to each bootstrap sample, keeping the best (msy: models). "
    "segmented is the hockey stick, or segmented regression.",
    applies=is_chosen,
)
AUTOCORRELATION: Setting[str] = Setting(
    "eqsim_autocorrelation",
    "Autocorrelation",
    yes_or_no("AR(1), estimated from the residuals of each fit", "each year is independent"),
    "yes",
    "Whether recruitment deviations in EqSim are autocorrelated (msy: rhologRec).",
    applies=is_chosen,
)
USUAL_YEARS = 10


def _years(key: str, label: str, what: str, in_msy: str) -> Setting[tuple[int, ...] | None]:
    help = f"The years from which EqSim takes {what} (msy: {in_msy})."
    default = automatic(f"the last {USUAL_YEARS}")
    return Setting(key, label, OrAuto(Ranges("2015-2024")), default, help, applies=is_chosen)


def _error(key: str, label: str, most: float, default: float, help: str) -> Setting[float]:
    return Setting(key, label, Number(0, most, step=0.01), default, help, applies=is_chosen)


BIOLOGY_YEARS = _years(
    "eqsim_biology_years", "Biology years", "weights, maturity and M", "bio.years"
)
FISHERY_YEARS = _years(
    "eqsim_fishery_years", "Selectivity years", "selectivity and the landed fraction", "sel.years"
)
RESAMPLE: Setting[str] = Setting(
    "eqsim_resample",
    "Resample years",
    yes_or_no("each simulated year draws one past year at random", "the means are used"),
    "yes",
    "Whether EqSim resamples the biology and selectivity years, or uses their means (msy: "
    "no is bio.const and sel.const = TRUE).",
    applies=is_chosen,
)
F_CV = _error(
    "eqsim_f_cv",
    "Advice error Fcv",
    1,
    0.212,
    "Advice error makes the realised F differ from the intended F. "
    "This is the SD of its yearly innovation in log F (msy: Fcv).",
)
F_PHI = _error(
    "eqsim_f_phi",
    "  Fphi",
    0.95,
    0.423,
    "The lag-1 autocorrelation of the advice error in log F (msy: Fphi).",
)
SSB_CV = _error(
    "eqsim_ssb_cv",
    "SSB error SSBcv",
    1,
    0.0,
    "The SD of the error in the log SSB to which the advice rule is applied (msy: SSBcv).",
)
EQSIM_FORM = Section(
    "Estimate reference points",
    (
        *(STOCK_TYPE, BPA_SIGMA, EQSIM_CURVES, AUTOCORRELATION, BIOLOGY_YEARS, FISHERY_YEARS),
        *(RESAMPLE, F_CV, F_PHI, SSB_CV),
    ),
)
