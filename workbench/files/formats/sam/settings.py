"""Turns SAM's configuration into settings, whether it comes from a model.cfg or from R."""

from dataclasses import replace

from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.table import whole_range
from yearclass.workbench.core.wording import plain, spans
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.files.formats.sam.config import (
    INDEX_OF,
    Config,
    Fleets,
    whole_numbers,
    wholes,
)
from yearclass.workbench.files.formats.sam.keys import Keys
from yearclass.workbench.files.formats.sam.model import ModelReader
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.methods.sam.inputs import VARIANCE, WEIGHTING
from yearclass.workbench.methods.sam.observed import CATCH
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED, refusal


def take_data_settings(
    name: str, config: Config, catches: int, fleets: Fleets, draft: StockDraft
) -> None:
    """Take what holds under every method. `catches` counts the fleets before the surveys."""
    _take_plus_group(name, config, draft)
    _take_mean_f(name, config, draft)
    _take_biomass_indices(name, whole_numbers(config, "keyBiomassTreat"), catches, fleets, draft)


def has_one_catch(keys: Keys, catches: int) -> bool:
    """The configuration knows best, as the fleets' files may have been summed for it."""
    if rows := keys.config.get("keyLogFsta"):
        catches = sum(max(wholes(row), default=-1) >= 0 for row in rows)
    if catches > 1:
        rest = ", with SAM's default settings" if keys.config else ""
        keys.unmet.append(f"{catches} catch fleets (their sum can be fitted{rest})")
    return catches <= 1


def take_model(
    name: str, keys: Keys, tables: list[str], draft: StockDraft
) -> tuple[ModelReader, list[str]]:
    """Also return the tables whose observation weights are variances."""
    (model := ModelReader(keys, tables, draft)).read()
    codes = zip(tables, keys.vector("keyBiomassTreat", keys.fleets), strict=False)
    for table, code in codes:
        if table.startswith("total-") and code not in INDEX_OF:
            keys.unmet.append(f"keyBiomassTreat {code} for {table.removeprefix('total-')}")
    fixed = keys.vector("fixVarToWeight", keys.fleets, 1)
    if {*fixed} - {0, 1}:
        keys.refuse("fixVarToWeight", "0 or 1 is due")
    if unknown := keys.refuse_the_rest():
        draft.leave_out(name, f"unknown keys that seem switched off ({plain(', '.join(unknown))})")
    draft.say(f"The state-space model is set up from {name}, for method=sam.")
    flags = fixed * keys.fleets if len(fixed) == 1 else fixed
    return model, [table for table, flag in zip(tables, flags, strict=False) if flag == 1]


def weights_name(data: str, is_variance: bool) -> str:
    return f"{VARIANCE if is_variance else WEIGHTING}-{fleet_of(data) or CATCH}"


def say_unsupported(items: list[str], draft: StockDraft) -> None:
    if items:
        kept = draft.settings[UNSUPPORTED.key] = UNSUPPORTED.read(tuple(dict.fromkeys(items)))
        ages = whole_range(draft.tables["catch"].rows)
        draft.warn(refusal(kept, ages, has_given="given-numbers" in draft.tables))


def _take_plus_group(name: str, config: Config, draft: StockDraft) -> None:
    flag, catch = whole_numbers(config, "maxAgePlusGroup")[:1], draft.tables.get("catch")
    if not catch or flag not in ([0], [1]):
        draft.assume_plus_group()
        return
    draft.tables["catch"] = replace(catch, plus=flag == [1])
    draft.settings["oldest"] = "plus" if flag == [1] else "incomplete"
    what = "a plus group" if flag == [1] else "not a plus group"
    draft.notes.append(Note("read", f"Age {catch.rows[-1]} is {what}, from {name}."))


def _take_mean_f(name: str, config: Config, draft: StockDraft) -> None:
    if "fbarRange" not in config or not (catch := draft.tables.get("catch")):
        return
    ages = whole_numbers(config, "fbarRange")
    if len(ages) == 2 and ages[0] <= ages[1] and all(age in catch.rows for age in ages):
        draft.settings |= {"mean_f_from": ages[0], "mean_f_to": ages[1]}
        draft.notes.append(Note("read", f"Mean F is over ages {ages[0]}-{ages[1]}, from {name}."))
    else:
        why = f"it is not a range within ages {spans(catch.rows)}"
        draft.leave_out(f"fbarRange in {name}", why, needed=True)


def _take_biomass_indices(
    name: str, codes: list[int], catches: int, fleets: Fleets, draft: StockDraft
) -> None:
    totals = [at for at, (_, table) in enumerate(fleets) if table.startswith("total-")]
    # There is a code for each fleet, with those of the catch first.
    own = [code for at, code in enumerate(codes[catches:]) if at in totals and code >= 0]
    if len(own) != len(totals):
        own = [code for code in codes if code >= 0]
    if codes and totals and len(own) != len(totals):
        draft.leave_out(f"keyBiomassTreat in {name}", "it does not fit the surveys", needed=True)
    for place, (title, table) in enumerate(fleets[at] for at in totals):
        if table not in draft.tables:
            continue
        code = own[place] if len(own) == len(totals) else None
        meaning, settings = INDEX_OF.get(code or 0, ("", {"use": "no"}))
        fleet = table.removeprefix("total-")
        draft.settings |= {f"{fleet}.{key}": value for key, value in settings.items()}
        if code is None:
            draft.assume(f"{title} has no ages, and is taken as an index of {meaning}.")
        elif meaning:
            draft.notes.append(Note("read", f"{title} is an index of {meaning}, from {name}."))
        else:
            why = f"keyBiomassTreat {code} in {name} does not make it an index of the stock's size"
            draft.leave_out(title, why, needed=True)
