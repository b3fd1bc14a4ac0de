"""Settings of the equilibrium reference points."""

from yearclass.workbench.advice.assumptions.forecast_settings import A_FORECAST_F
from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section

A_FRACTION = Number(0, 0.99, above_low=True, step=0.05)

TARGET_DEPLETION: Setting[float] = Setting(
    "target_depletion",
    "Target depletion",
    A_FRACTION,
    0.4,
    "The target SSB, as a fraction of unfished SSB. A stock that reaches it counts as rebuilt.",
)
LIMIT_DEPLETION: Setting[float] = Setting(
    "limit_depletion",
    "Limit depletion",
    A_FRACTION,
    0.25,
    "The limit SSB, as a fraction of unfished SSB. Below it, the stock is overfished.",
)
SPR: Setting[Numbers] = Setting(
    "spr",
    "%SPR",
    NumberList(Number(0, 99.9, above_low=True, step=1), longest=20),
    (40.0, 30.0),
    "The spawning potential ratios (SPR) for which F is calculated. "
    "SPR is spawners per recruit, as a percentage of the unfished level.",
    unit="%",
)
REFERENCE: Setting[str] = Setting(
    "reference",
    "Reference F",
    Choice(
        {
            "depletion": "the F that holds the stock at the target depletion",
            "msy": "Fmsy",
            "spr": "F at the first %SPR",
            "f0.1": "F0.1",
            "typed": "an F that you type",
        },
        {"depletion": "target F", "msy": "Fmsy", "spr": "F at %SPR", "f0.1": "F0.1"},
    ),
    "depletion",
    "The F reference point used for the acceptable biological catch (ABC), the harvest control "
    "rule and the Kobe plot.",
)
REFERENCE_F: Setting[float] = Setting(
    "reference_f",
    "  F",
    A_FORECAST_F,
    0.1,
    "Your own reference F, for the acceptable biological catch (ABC), the harvest control rule "
    "and the Kobe plot.",
    unit="per year",
    applies=REFERENCE.is_at("typed"),
    assumed=True,
)

REFERENCE_FORM = Section(
    "Reference points", (REFERENCE, REFERENCE_F, TARGET_DEPLETION, LIMIT_DEPLETION, SPR)
)
