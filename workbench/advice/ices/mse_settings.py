"""Settings of the short-cut management strategy evaluation (MSE)."""

from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section

ASSESSMENT_SD: Setting[float] = Setting(
    "assessment_sd",
    "Assessment error",
    Number(0, 1, step=0.05),
    0.2,
    "The SD of the log ratio of assessed to true stock numbers, in the short-cut management "
    "strategy evaluation (MSE).",
    applies=is_chosen,
)
ASSESSMENT_RHO: Setting[float] = Setting(
    "assessment_rho",
    "  Autocorrelation",
    Number(0, 0.99, step=0.05),
    0.5,
    "The lag-1 autocorrelation of the assessment error in the short-cut MSE.",
    applies=is_chosen,
)
IMPLEMENTATION_SD: Setting[float] = Setting(
    "implementation_sd",
    "Implementation error",
    Number(0, 1, step=0.05),
    0.1,
    "The SD of the log ratio of the realised catch to the TAC, in the short-cut MSE.",
    applies=is_chosen,
)
RULE_TEST_FORM = Section("Short-cut MSE", (ASSESSMENT_SD, ASSESSMENT_RHO, IMPLEMENTATION_SD))
