"""The settings of the state-space model. The help of each names SAM's own key."""

from yearclass.workbench.core.kinds import Choice, Runs
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.methods.sam.ties import TieList, Ties
from yearclass.workbench.methods.sam.unsupported import UNMET
from yearclass.workbench.methods.settings import FIXED

NAME = "sam"
F_PROCESS: Setting[str] = Setting(
    "sam_f_process",
    "F steps",
    Choice(
        {
            "independent": "each age's F takes its own steps",
            "alike": "the steps of all ages are equally correlated",
            "neighbours": "the steps of nearer ages are more alike",
            "separable": "a level and a pattern each return towards their own mean",
        },
        {"alike": "all alike", "neighbours": "near alike"},
    ),
    "neighbours",
    "How the yearly steps in log F are correlated between ages (corFlag).",
)
RECRUITS: Setting[str] = Setting(
    "sam_recruits",
    "Past recruits",
    Choice(
        {
            "walk": "a random walk from last year's",
            "level": "they vary round a mean in each period",
        },
        {"walk": "a walk", "level": "a level"},
    ),
    "walk",
    "What recruitment is held towards in the fit (stockRecruitmentModelCode 0 or 3).",
)
RECRUIT_BREAKS: Setting[tuple[int, ...]] = Setting(
    "sam_recruit_breaks",
    "  Periods end in",
    Runs("1987, 2001"),
    (),
    "The last year of each period but the last (constRecBreaks).",
    applies=RECRUITS.is_at("level"),
)


def _ties(key: str, label: str, help: str, example: str, *, by_year: bool = False) -> Setting[Ties]:
    return Setting(f"sam_{key}", label, TieList(example, by_year), (), help)


F_STATES = _ties(
    "f",
    "Shared F",
    "The ages that share one F (keyLogFsta). The two oldest do by default.",
    "catch:5-8 none=catch:0",
)
F_SD = _ties(
    "f_sd",
    "Steps in F",
    "The ages whose steps in log F share an sd (keyVarF). All do by default.",
    "catch:1 catch:2-8",
)
N_SD = _ties(
    "n_sd",
    "Noise in N",
    "The ages whose noise in log N shares an sd (keyVarLogN). All but recruits do by default.",
    "stock:2 stock:3-8",
)
CATCHABILITY = _ties(
    "q",
    "Catchability",
    "The survey ages that share a q (keyLogFpar). Each survey's two oldest do by default.",
    "ibts:3-5 none=acoustic",
)
POWER = _ties(
    "power",
    "Power of N",
    "The survey ages that follow a power of the stock's size, and share it (keyQpow).",
    "ibts:1 ibts:2-3",
)
SD = _ties(
    "sd",
    "Error sd",
    "The observations that share an sd (keyVarObs). Each fleet has one by default.",
    "catch:1 ibts:1+acoustic:1",
)
GAPS = _ties(
    "gaps",
    "Correlated ages",
    "The ages whose errors are correlated with the next age's, and share that (keyCorObs).",
    "ibts:1 ibts:2-4",
)
UNSTRUCTURED = _ties(
    "unstructured",
    "Any correlation",
    "The fleets with a correlation for each pair of ages (obsCorStruct US).",
    "ibts acoustic",
)
LINK = _ties(
    "link",
    "Variance link",
    "The ages whose variance follows the prediction, and share its power (predVarObsLink).",
    "catch ibts:1-3",
)
SCALING = _ties(
    "scaling",
    "Catch scaling",
    "The catches that are out by an estimated factor, and share it (keyParScaledYA).",
    "catch:*:1993 catch:1-2:1994-1996",
    by_year=True,
)
EXTRA_SD = _ties(
    "extra_sd",
    "Extra error",
    "The observations whose sd has an estimated factor, and share it (keyXtraSd).",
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
        UNMET,
    ),
)
