"""The settings of the state-space model. The help of each names SAM's own key."""

from yearclass.workbench.core.kinds import Choice, Ranges
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.methods.sam.ties import TieList, Ties
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED, WAIVED
from yearclass.workbench.methods.settings import FIXED

NAME = "sam"
F_PROCESS: Setting[str] = Setting(
    "sam_f_process",
    "F correlation",
    Choice(
        {
            "independent": "the yearly change in log F is independent between ages (corFlag 0)",
            "alike": "compound symmetry: all pairs of ages have the same correlation (corFlag 1)",
            "neighbours": "AR(1): the correlation falls with the distance between ages (corFlag 2)",
            "separable": "the level of F and its age pattern are each AR(1) in time (corFlag 3)",
        },
        {"alike": "compound symmetry", "neighbours": "AR(1)"},
    ),
    "neighbours",
    "Sets how the yearly changes in log F are correlated between ages (corFlag in SAM).",
)
RECRUITS: Setting[str] = Setting(
    "sam_recruits",
    "Recruitment",
    Choice(
        {
            "walk": "log recruitment is last year's, plus process error",
            "level": "log recruitment varies around a constant mean in each period",
        },
        {"walk": "random walk", "level": "constant mean"},
    ),
    "walk",
    "Sets the process model of recruitment in the fit (stockRecruitmentModelCode 0 or 3 in SAM).",
)
RECRUIT_BREAKS: Setting[tuple[int, ...]] = Setting(
    "sam_recruit_breaks",
    "  Periods end in",
    Ranges("1987, 2001"),
    (),
    "Mean recruitment changes after each of these years (constRecBreaks in SAM).",
    applies=RECRUITS.is_at("level"),
)


def _ties(key: str, label: str, help: str, example: str, *, by_year: bool = False) -> Setting[Ties]:
    return Setting(f"sam_{key}", label, TieList(example, by_year), (), help)


F_STATES = _ties(
    "f",
    "F coupling",
    "Lists the ages that share one F (keyLogFsta in SAM). By default the two oldest ages do.",
    "catch:5-8 none=catch:0",
)
F_SD = _ties(
    "f_sd",
    "F process SD coupling",
    "Lists the ages that share an SD of the yearly change in log F (keyVarF in SAM). "
    "By default all ages do.",
    "catch:1 catch:2-8",
)
N_SD = _ties(
    "n_sd",
    "N process SD coupling",
    "Lists the ages that share an SD of the process error in log N (keyVarLogN in SAM). "
    "By default all ages but the recruits do.",
    "stock:2 stock:3-8",
)
CATCHABILITY = _ties(
    "q",
    "Catchability coupling",
    "Lists the survey ages that share a catchability q (keyLogFpar in SAM). "
    "By default the two oldest ages of each survey do.",
    "ibts:3-5 none=acoustic",
)
POWER = _ties(
    "power",
    "Catchability power",
    "Lists the survey ages with density-dependent catchability, index = q N^b, "
    "and which of them share the power b (keyQpow in SAM).",
    "ibts:1 ibts:2-3",
)
SD = _ties(
    "sd",
    "Observation SD coupling",
    "Lists the fleets and ages that share an SD of observation error (keyVarObs in SAM). "
    "By default each fleet has one SD.",
    "catch:1 ibts:1+acoustic:1",
)
GAPS = _ties(
    "gaps",
    "AR(1) observations",
    "Lists the ages whose observation error is correlated with that of the next age, "
    "and which of them share a correlation (keyCorObs in SAM).",
    "ibts:1 ibts:2-4",
)
UNSTRUCTURED = _ties(
    "unstructured",
    "Unstructured covariance",
    "Lists the fleets whose observation errors have a separate correlation for each pair of ages "
    "(obsCorStruct US in SAM).",
    "ibts acoustic",
)
LINK = _ties(
    "link",
    "Mean-variance link",
    "Lists the ages whose observation variance depends on the predicted value, "
    "and which of them share that link (predVarObsLink in SAM).",
    "catch ibts:1-3",
)
SCALING = _ties(
    "scaling",
    "Catch scaling",
    "Lists the ages and years whose catch is scaled by an estimated factor, "
    "as for misreporting (keyParScaledYA in SAM).",
    "catch:*:1993 catch:1-2:1994-1996",
    by_year=True,
)
EXTRA_SD = _ties(
    "extra_sd",
    "Extra SD",
    "Lists the fleets, ages and years whose observation SD is multiplied by an estimated factor "
    "(keyXtraSd in SAM).",
    "catch:1:1993-1999",
    by_year=True,
)
STRUCTURE = Section(
    "State-space model",
    (
        *(F_PROCESS, RECRUITS, RECRUIT_BREAKS),
        *(F_STATES, F_SD, N_SD, CATCHABILITY, POWER, SD, GAPS, UNSTRUCTURED, LINK),
        *(SCALING, EXTRA_SD),
        FIXED,
        UNSUPPORTED,
        WAIVED,
    ),
)
