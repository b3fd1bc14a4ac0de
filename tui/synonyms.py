"""Other words that an assessor may type to find a setting, a table or a command."""

from typing import Literal

Kind = Literal["setting", "table", "command"]

_GEAR = "mesh, mesh size, gear, selection pattern, exploitation pattern, partial recruitment"
_RULE = "HCR, harvest control rule, harvest rule, advice rule"
_CURVE = "SRR, S-R, SR, stock-recruitment, Beverton-Holt, Ricker, hockey stick"
_POINTS = "BRP, reference points, biological reference points, MSY"
_NATURAL = "natural mortality, natmor"

SYNONYMS: dict[Kind, dict[str, str]] = {
    "setting": {
        "method": "VPA, cohort analysis, XSA, ADAPT, SAM, SCA, SCAA, assessment model",
        "m": _NATURAL,
        "terminal_f": "terminal guess, Fterm",
        "selectivity": _GEAR,
        "selectivity_form": _GEAR,
        "oldest": "plus group, plusgroup",
        "mean_f_from": "Fbar, Fbar range, minfbar",
        "mean_f_to": "Fbar, Fbar range, maxfbar",
        "peels": "retro, peels, years peeled off",
        "draws": "MCMC, bootstrap, iterations, replicates",
        "maxit": "iterations",
        "model_recruit_sd": "sigmaR, sigma R",
        "lift_unseen": "bias adjustment, unseen to mean",
        "sam_f_process": "F correlation, AR1, corFlag, F steps, near alike",
        "sam_recruits": f"{_CURVE}, random walk, past recruits, a walk",
        "sam_n_sd": "process error, sigmaR, sigma R",
        "sam_sd": "observation error",
        "sam_unmet": "not followed",
        "target": f"{_RULE}, Fsq, F status quo, harvest target, fish at, same F",
        "forecast_catch": "TAC, quota",
        "rule": f"{_RULE}, management plan",
        "recruitment": _CURVE,
        "recruit_sd": "sigmaR, sigma R, recruitment variability, recruit noise",
        "futures": "replicates, iterations, simulations, nsim, futures",
        "interim_catch": "intermediate year, interim catch",
        "tac": "TAC, quota",
        "fmgt": "management plan, Ftarget, target F",
        "rule_lowest_f": "management plan, Fmin, minimum F",
        "tac_change": "management plan, TAC stability, stability clause",
        "extra_options": "catch scenarios, more rows",
        "judged_ssb_year": "autumn spawner, spring spawner",
    },
    "table": {
        "catch": "canum, catch at age, CAA",
        "weights": "weca, weight at age, WAA",
        "stock-weights": "west",
        "maturity": "ogive, maturity ogive, matprop",
        "m": _NATURAL,
        "fishery": "caton, landings, effort",
        "age-length": "ALK, age-length key",
        "future-biology": f"{_GEAR}, selectivity, forecast inputs, future biology",
        "sum-of-products": "SOP, sum of products, landings check, catch agrees with landings",
        "numbers": "abundance, N at age, stock numbers, VPA",
        "f": "fishing mortality",
        "summary": "Fbar, stock summary, TSB",
        "fitted-selectivity": _GEAR,
        "projection": "forecast, short-term forecast, STF",
        "catch-options": "TAC, quota, ABC, catch scenarios, F status quo, catch rollover, "
        "same F, same catch, to Blim",
        "reference-points": f"{_POINTS}, Fmsy, Bmsy, F0.1, Fmax",
        "status": "Kobe, stock status",
        "per-recruit": "YPR, SPR, yield per recruit, spawners per recruit",
        "stock-recruit": _CURVE,
        "find-points": f"{_POINTS}, find points",
        "rule-test": f"{_RULE}, MSE, management strategy evaluation, rule test",
        "verdict": "diagnostics, cryptic biomass, precision, no dome hides much, "
        "the data fix the size, no slip moves the result, little is revised each year",
        "suspects": "outliers, typing errors, typos, slips",
        "retrospective": "retro, Mohn's rho, Mohn, rho, retrospective bias",
        "leave-one-out": "LOO, jackknife",
        "intervals": "confidence intervals, uncertainty",
        "cpue": "CPUE, LPUE, catch rate, catch per unit effort",
        "growth-fit": "von Bertalanffy, VBGF, Linf",
        "built-maturity": "ogive, maturity ogive",
    },
    "command": {
        "tune": "tuning, calibrate, XSA, ADAPT, SAM",
        "add-fleet": "CPUE, abundance index, tuning fleet",
        "add-gear": "catch by fleet, metier, split the catch",
        "estimate-points": "find points, find ICES reference points, Blim, EqSim",
        "quit": "exit",
        "open": "import, load",
    },
}
"""By setting key, table name or `Command.name`. Labels of earlier versions are here too."""


def synonyms_of(kind: Kind, name: str) -> tuple[str, ...]:
    """Return the other words for one thing, in lower case."""
    words = SYNONYMS[kind].get(name)
    return tuple(words.lower().split(", ")) if words else ()
