"""A saved SAM fit: its configuration, the parameters that it holds fixed, and its result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.core.wording import exact
from yearclass.workbench.data.inputs import SOURCE_RESULTS
from yearclass.workbench.files.formats.r_objects.arrays import checked_table
from yearclass.workbench.files.formats.r_objects.contents import Holds, RObject
from yearclass.workbench.files.formats.r_objects.sam_data import CATCH, SamData
from yearclass.workbench.files.formats.r_objects.values import NULL, RValue
from yearclass.workbench.files.formats.sam.config import Config, Fleets, number
from yearclass.workbench.files.formats.sam.keys import Keys
from yearclass.workbench.files.formats.sam.model import ModelReader
from yearclass.workbench.files.formats.sam.settings import (
    has_one_catch,
    say_unsupported,
    take_data_settings,
    take_model,
)
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.ties import Ties, assigned
from yearclass.workbench.methods.settings import FIXED

_BY_KEY: dict[str, tuple[str, Setting[Ties], str]] = {
    "logFpar": ("keyLogFpar", settings.CATCHABILITY, "q"),
    "logQpow": ("keyQpow", settings.POWER, "power"),
    "logSdLogFsta": ("keyVarF", settings.F_SD, "f_sd"),
    "logSdLogN": ("keyVarLogN", settings.N_SD, "n_sd"),
    "logSdLogObs": ("keyVarObs", settings.SD, "sd"),
    "transfIRARdist": ("keyCorObs", settings.GAPS, "gap"),
    "predVarObs": ("predVarObsLink", settings.LINK, "link"),
    "logScale": ("keyParScaledYA", settings.SCALING, "scale"),
}
"""For SAM's parameters that a key numbers: that key, our setting, and our parameters' prefix."""
_BY_POSITION: dict[str, tuple[tuple[str, ...], Callable[[Any], Any]]] = {
    "itrans_rho": (("f_rho.ages",), np.tanh),
    "sepFlogSd": (("f_sd.pattern", "f_sd.level"), np.exp),
    "sepFlogitRho": (("f_memory.pattern", "f_memory.level"), np.tanh),
}
_ALWAYS_MAPPED = ("logFScaleMSY", "implicitFunctionDelta", "splinePenalty", "logFecundityScaling")
_MOST_KEY_VALUES = 20_000


def config_of(conf: RValue) -> Config:
    """Return the configuration as model.cfg would give it."""
    config: Config = {}
    for key, value in conf.items():
        words = value.texts[:_MOST_KEY_VALUES]
        height = min(value.shape[0], len(words)) if len(value.shape) == 2 else 1
        config[key] = [words[row::height] for row in range(height)] if words else []
    return config


def apply_config(conf: RObject, fleets: Fleets, draft: StockDraft) -> None:
    """Follow a configuration that was saved apart from its data, which an FLStock gave."""
    if "catch" not in draft.tables:
        return
    config, tables = config_of(conf.value), ["catch", *(table for _, table in fleets)]
    keys = Keys(config, len(tables), [], {"fbarRange"})
    take_data_settings(conf.source, config, 1, fleets, draft)
    if (rows := len(config.get("keyLogFpar", tables))) != len(tables):
        keys.unmet.append(
            f"{conf.source} (it is for {rows} fleets, and the data have {len(tables)})"
        )
    elif has_one_catch(keys, 1):
        take_model(conf.source, keys, tables, draft)
    draft.use(conf.source, Holds.SAM_CONFIG.value)
    say_unsupported(keys.unmet, draft)
    if fleets and not (keys.unmet and "method" in draft.settings):
        draft.implied_method = draft.settings["method"] = "sam"


def read_fit(found: RObject, conf: RObject | None, draft: StockDraft) -> None:
    """`found` is a fit, or SAM's data with the configuration `conf`, if there is one."""
    fit = found.value if found.holds is Holds.SAM_FIT else NULL
    if not fit:
        parts = {"data": found.value, "conf": conf.value if conf else NULL}
        fit = RValue("list", [*parts.values()], {"names": RValue("text", [*parts])})
    data = SamData(fit["data"], fit, found.source, draft)
    data.add_tables()
    draft.use(found.source, found.holds.value)
    config, mapped = config_of(fit["conf"]), _map_of(fit)
    _tie_as_mapped(config, mapped)
    first_survey = data.tables.index(data.surveys[0][1]) if data.surveys else len(data.catches)
    take_data_settings(found.source, config, first_survey, data.surveys, draft)
    keys, variances = Keys(config, len(data.fleets), data.unsupported, {"fbarRange"}), list[str]()
    if has_one_catch(keys, len(data.catches)) and config:
        if data.fleets[0].kind != CATCH:
            raise StockError(f"In {found.source}, the catch is not the first fleet.")
        model, variances = take_model(found.source, keys, data.tables, draft)
        _hold_as_mapped(mapped, fit["pl"], model, keys, draft)
    data.add_weights(variances)
    _add_result(fit, data, draft)
    say_unsupported(keys.unmet, draft)
    draft.settings["method"] = "sam"
    draft.implied_method = "given" if keys.unmet and GIVEN_F.name in draft.tables else "sam"
    if conf and found.holds is Holds.SAM_DATA:
        draft.use(conf.source, Holds.SAM_CONFIG.value)


def _map_of(fit: RValue) -> dict[str, list[str]]:
    """Return TMB's map: a level for each parameter, which is shared to tie it, or NA to fix it."""
    return {
        name: levels.texts[:_MOST_KEY_VALUES]
        for name, levels in fit["obj"]["env"]["map"].items()
        if name not in _ALWAYS_MAPPED and len(levels.data)
    }


def _tie_as_mapped(config: Config, mapped: dict[str, list[str]]) -> None:
    """Give parameters that the map ties together one number in the configuration."""
    for name, levels in mapped.items():
        if (key := _BY_KEY.get(name, ("",))[0]) in config:
            first = {level: str(at) for at, level in reversed([*enumerate(levels)])}
            same = {float(at): first[level] for at, level in enumerate(levels) if level != "NA"}
            config[key] = [[same.get(number(word), word) for word in row] for row in config[key]]


def _hold_as_mapped(
    mapped: dict[str, list[str]], values: RValue, model: ModelReader, keys: Keys, draft: StockDraft
) -> None:
    held: dict[str, float] = {}
    for name, levels in mapped.items():
        estimates = values[name].numbers.clip(-600, 600)
        fixed = [at for at, level in enumerate(levels[: len(estimates)]) if level == "NA"]
        is_tied = len({*levels} - {"NA"}) < len(levels) - levels.count("NA")
        if name in _BY_KEY:
            _, setting, prefix = _BY_KEY[name]
            ours = _our_labels(setting, model, draft)
            held |= {f"{prefix}.{ours[at]}": np.exp(estimates[at]) for at in fixed if at in ours}
        elif name in _BY_POSITION and not is_tied:
            names, natural = _BY_POSITION[name]
            held |= {names[at]: natural(estimates[at]) for at in fixed if at < len(names)}
        elif fixed or is_tied:
            is_part_of_curve = name.startswith("rec_") and keys.vector(
                "stockRecruitmentModelCode"
            ) != [3]
            if not is_part_of_curve:
                keys.unmet.append(f"{name} (fixed or tied by the fit's map)")
    if held:
        draft.settings[FIXED.key] = [
            f"{name}={exact(float(value))}" for name, value in held.items()
        ]
        draft.say(f"The fit's map holds {', '.join(held)} fixed.")


def _our_labels(setting: Setting[Ties], model: ModelReader, draft: StockDraft) -> dict[int, str]:
    """Return our label for each of SAM's numbered parameters of one kind."""
    numbers = model.sam_numbers.get(setting, {})
    usual = model.usual.get(setting) or dict.fromkeys(numbers, "")
    ours = assigned(setting.read(draft.settings.get(setting.key, ())), usual)
    return {
        int(theirs): ours[place]
        for place, theirs in numbers.items()
        if theirs.isdecimal() and ours.get(place)
    }


def _add_result(fit: RValue, data: SamData, draft: StockDraft) -> None:
    log_n, log_f, where = fit["pl"]["logN"].array, fit["pl"]["logF"].array, data.where
    states = fit["conf"]["keyLogFsta"].array
    if not (log_n.ndim == log_f.ndim == states.ndim == 2 and np.isfinite(states).all()):
        return
    if states.max(initial=-1) >= len(log_f):
        raise StockError(f"{where} has fewer states of F than its configuration numbers.")
    with np.errstate(over="ignore"):
        by_state = np.vstack([np.exp(log_f), np.zeros(log_f.shape[1])])  # State -1 has no F.
        f, numbers = by_state[states.clip(-1).astype(int)].sum(axis=0), np.exp(log_n)
    for declared, values, key in ((GIVEN_NUMBERS, numbers, "logN"), (GIVEN_F, f, "logF")):
        table = checked_table(declared.name, data.ages, data.years, values, f"{key} in {where}")
        draft.add(declared.name, table, f"{key} in {where}")
    if reported := _reported(fit["sdrep"]["value"], data.years, numbers[0]):
        draft.add(SOURCE_RESULTS.name, reported, f"sdrep in {where}")


def _reported(logs: RValue, years: range, recruits: Any) -> Table | None:
    names, values = np.array(logs.names, dtype=object), np.exp(logs.numbers.clip(max=30))
    if len(names) != len(values):
        return None
    columns = {"ssb": values[names == "logssb"], "mean_f": values[names == "logfbar"]}
    if any(len(each) != len(years) for each in columns.values()):
        return None
    return table_of("year", years, {**columns, "recruits": recruits})
