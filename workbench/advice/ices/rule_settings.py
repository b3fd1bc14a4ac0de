"""Settings of the test of the rule."""

from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.core.kinds import Number, OrAuto
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.core.subject import Section

ASSESSMENT_SD: Setting[float] = Setting(
    "assessment_sd",
    "Assessment error",
    Number(0, 1, step=0.05),
    0.2,
    "In the test of the rule: the standard deviation of log assessed numbers about the true ones.",
    applies=is_ices,
)
ASSESSMENT_RHO: Setting[float] = Setting(
    "assessment_rho",
    "  Correlation",
    Number(0, 0.99, step=0.05),
    0.5,
    "How much of one year's assessment error carries into the next.",
    applies=is_ices,
)
IMPLEMENTATION_SD: Setting[float] = Setting(
    "implementation_sd",
    "Catch error",
    Number(0, 1, step=0.05),
    0.1,
    "In the test of the rule: the standard deviation of the log catch about the TAC.",
    applies=is_ices,
)
TAC_CHANGE: Setting[float | None] = Setting(
    "tac_change",
    "Most TAC change",
    OrAuto(Number(0, 1, step=0.05)),
    automatic("no limit"),
    "In the test of the rule: the share by which a TAC may differ from the last, such as 0.2. "
    "It does not hold below Btrigger.",
    applies=is_ices,
)
RULE_TEST_FORM = Section(
    "Rule test", (ASSESSMENT_SD, ASSESSMENT_RHO, IMPLEMENTATION_SD, TAC_CHANGE)
)
