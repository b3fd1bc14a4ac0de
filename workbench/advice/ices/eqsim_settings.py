"""The settings for finding reference points."""

import re
from dataclasses import dataclass

from yearclass.engine.forecast.curve_bootstrap import CURVES
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.core.kinds import AsWritten, Choice, Number, OrAuto, Runs, yes_or_no
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.core.subject import Section

Names = tuple[str, ...]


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

    def nudge(self, value: Names, direction: int) -> Names:
        return (self.choice.nudge(value[0], direction),)

    @property
    def bounds(self) -> str:
        return f"one or more of {self.choice.bounds}"


STOCK_TYPES = {
    "spasmodic": "type 1, occasional huge year classes: Blim is the lowest SSB that gave one",
    "plateau": "type 2, impaired at low SSB and then level: Blim is the breakpoint",
    "rising": "type 3, recruits rise with SSB throughout: Blim is the highest SSB",
    "falling": "type 4, recruits rise as SSB falls: Bpa is the lowest SSB",
    "unimpaired": "type 5, no sign of impaired recruitment: Blim is the lowest SSB",
    "narrow": "type 6, SSB has varied too little to tell: Bpa is the lowest SSB",
}
STOCK_TYPE: Setting[str] = Setting(
    "stock_type",
    "Stock type",
    Choice({"auto": "judged from the stock-recruit pairs", **STOCK_TYPES}),
    "auto",
    "The pattern of recruits against SSB, which decides the Blim that is proposed.",
    applies=is_ices,
)
EQSIM_CURVES: Setting[Names] = Setting(
    "eqsim_curves",
    "Curves",
    Several(Choice(dict.fromkeys(CURVES, ""))),
    CURVES[:3],
    "The recruitment curves that compete for each of EqSim's resamples.",
    applies=is_ices,
)
AUTOCORRELATION: Setting[str] = Setting(
    "eqsim_autocorrelation",
    "Autocorrelation",
    yes_or_no("good and bad years come in runs, as in each fit", "each year is independent"),
    "yes",
    "Whether EqSim's recruits are autocorrelated.",
    applies=is_ices,
)
USUAL_YEARS = 10


def _years(key: str, label: str, what: str) -> Setting[tuple[int, ...] | None]:
    help = f"The years from which EqSim takes {what}."
    default = automatic(f"the last {USUAL_YEARS}")
    return Setting(key, label, OrAuto(Runs("2015-2024")), default, help, applies=is_ices)


def _error(key: str, label: str, most: float, default: float, help: str) -> Setting[float]:
    return Setting(key, label, Number(0, most, step=0.01), default, help, applies=is_ices)


BIOLOGY_YEARS = _years("eqsim_biology_years", "Biology years", "weights, maturity and M")
FISHERY_YEARS = _years("eqsim_fishery_years", "Fishery years", "selectivity and the landed share")
RESAMPLE: Setting[str] = Setting(
    "eqsim_resample",
    "Resample years",
    yes_or_no("each future year draws one of them", "their means are held constant"),
    "yes",
    "How EqSim uses its years of biology and of the fishery.",
    applies=is_ices,
)
F_CV = _error(
    "eqsim_f_cv", "Advice error", 1, 0.212, "Fcv: the standard deviation of new error in log F."
)
F_PHI = _error(
    "eqsim_f_phi", "  Carried over", 0.95, 0.423, "Fphi: the autocorrelation of the error in F."
)
SSB_CV = _error(
    "eqsim_ssb_cv", "SSB error", 1, 0.0, "SSBcv: the error in the log SSB that the rule sees."
)
EQSIM_FORM = Section(
    "Find points",
    (
        *(STOCK_TYPE, EQSIM_CURVES, AUTOCORRELATION, BIOLOGY_YEARS, FISHERY_YEARS, RESAMPLE),
        *(F_CV, F_PHI, SSB_CV),
    ),
)
