"""What a SAM folder says beside its tables: of the data, and of the model to fit to them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import whole_range
from yearclass.workbench.core.wording import plain, spans
from yearclass.workbench.files.contents import CONFIGURED
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft_members import Member
from yearclass.workbench.files.readers.lowestoft_tuning import Fleets
from yearclass.workbench.files.readers.sam_config import (
    INDEX_OF,
    USUAL_NAME,
    Config,
    is_config,
    parse_config,
    whole_numbers,
    wholes,
)
from yearclass.workbench.files.readers.sam_keys import Keys
from yearclass.workbench.files.readers.sam_model import ModelReader
from yearclass.workbench.files.readers.sam_weights import add_weights
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions
from yearclass.workbench.methods.sam.unsupported import UNSUPPORTED, refusal


def configure(
    folder: Path | None,
    members: Sequence[Member],
    catches: int,
    fleets: Fleets,
    found: Found,
    options: ReadOptions,
) -> None:
    """Follow the folder's configuration, or else SAM's defaults. `catches` counts its fleets."""
    name, config, unmet = _config_in(folder, found, options) if folder else ("", {}, [])
    _take_plus_group(name, config, found)
    _take_mean_f(name, config, found)
    _take_biomass_indices(name, whole_numbers(config, "keyBiomassTreat"), catches, fleets, found)
    if not (catch := found.tables.get("catch")):
        return
    tables = ["catch", *(table for _, table in fleets)]
    keys = Keys(config, len(tables), unmet, {"fbarRange"})
    fixed: list[int] = []
    _refuse_tags(keys, folder)
    if _has_one_catch(keys, catches) and name:
        fixed = _take_model(name, keys, tables, found)
    variances = [table for table, flag in zip(tables, fixed, strict=False) if flag == 1]
    unmet += add_weights(members, fleets, variances, found, options)
    if unmet and (fleets or name):
        items = found.settings[UNSUPPORTED.key] = UNSUPPORTED.read(tuple(dict.fromkeys(unmet)))
        found.notes.append(Note("warning", refusal(items, whole_range(catch.rows))))


def _has_one_catch(keys: Keys, catches: int) -> bool:
    """The configuration knows best, as the fleets' files may have been summed for it."""
    if rows := keys.config.get("keyLogFsta"):
        catches = sum(max(wholes(row), default=-1) >= 0 for row in rows)
    if catches > 1:
        rest = ", with SAM's default settings" * bool(keys.config)
        keys.unmet.append(f"{catches} catch fleets (their sum can be fitted{rest})")
    return catches <= 1


def _refuse_tags(keys: Keys, folder: Path | None) -> None:
    """Tags are the last fleet of a configuration that uses them."""
    names = sorted(path.name for path in folder.iterdir()) if folder else []
    tags = [name for name in names if re.fullmatch(r"(?i)(.*[_-])?tags?\.(dat|txt|csv)", name)]
    rows = len(keys.config.get("keyLogFsta", []))
    if tags and rows in (0, keys.fleets + 1):
        keys.unmet.append(f"tags ({tags[0]})")
        keys.fleets = rows or keys.fleets


def _take_model(name: str, keys: Keys, tables: list[str], found: Found) -> list[int]:
    """Returns fixVarToWeight for each fleet."""
    ModelReader(keys, tables, found).read()
    codes = zip(tables, keys.vector("keyBiomassTreat", keys.fleets), strict=False)
    for table, code in codes:
        if table.startswith("total-") and code not in INDEX_OF:
            keys.unmet.append(f"keyBiomassTreat {code} for {table.removeprefix('total-')}")
    fixed = keys.vector("fixVarToWeight", keys.fleets, 1)
    if {*fixed} - {0, 1}:
        keys.refuse("fixVarToWeight", "0 or 1 is due")
    if unknown := keys.refuse_the_rest():
        found.leave_out(name, f"unknown keys that seem switched off ({plain(', '.join(unknown))})")
    found.say(f"{CONFIGURED} {name}, for method=sam.")
    return fixed * keys.fleets if len(fixed) == 1 else fixed


def configs_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.[cC][fF][gG]"))[:20]


def _config_in(folder: Path, found: Found, options: ReadOptions) -> tuple[str, Config, list[str]]:
    """Its name and keys, and what stands in the way of knowing them."""
    texts = {path.name: "" for path in configs_in(folder)}
    for name in texts:
        with suppress(StockError):
            texts[name] = read_text(folder / name)
    wanted = [name for name in texts if options.roles.get(name) != LEFT_OUT]
    known = [name for name in wanted if is_config(texts[name])]
    usual = [name for name in wanted if name.lower() == USUAL_NAME]
    chosen = [name for name in usual if name in known] or known
    for name in texts:
        if name not in wanted:
            found.pass_over(name, "as asked")
        elif name not in known:
            found.leave_out(name, "it does not have the $keys of SAM's configuration")
        elif chosen != [name]:
            why = f"of several configurations, only {USUAL_NAME} is read, unless you open another"
            found.leave_out(name, why)
    if len(chosen) == 1:
        return chosen[0], parse_config(texts[chosen[0]]), []
    if chosen:
        return "", {}, [f"one of {', '.join(chosen)} (open that file to follow it)"]
    return "", {}, [f"{name} (it cannot be read)" for name in usual]


def _take_plus_group(name: str, config: Config, found: Found) -> None:
    flag, catch = whole_numbers(config, "maxAgePlusGroup")[:1], found.tables.get("catch")
    if not catch or flag not in ([0], [1]):
        found.assume_plus_group()
        return
    found.tables["catch"] = replace(catch, plus=flag == [1])
    found.settings["oldest"] = "plus" if flag == [1] else "incomplete"
    what = "a plus group" if flag == [1] else "not a plus group"
    found.notes.append(Note("read", f"Age {catch.rows[-1]} is {what}, from {name}."))


def _take_mean_f(name: str, config: Config, found: Found) -> None:
    if "fbarRange" not in config or not (catch := found.tables.get("catch")):
        return
    ages = whole_numbers(config, "fbarRange")
    if len(ages) == 2 and ages[0] <= ages[1] and all(age in catch.rows for age in ages):
        found.settings |= {"mean_f_from": ages[0], "mean_f_to": ages[1]}
        found.notes.append(Note("read", f"Mean F is over ages {ages[0]}-{ages[1]}, from {name}."))
    else:
        why = f"it is not a range within ages {spans(catch.rows)}"
        found.leave_out(f"fbarRange in {name}", why, needed=True)


def _take_biomass_indices(
    name: str, codes: list[int], catches: int, fleets: Fleets, found: Found
) -> None:
    totals = [at for at, (_, table) in enumerate(fleets) if table.startswith("total-")]
    # There is a code for each fleet, with those of the catch first.
    own = [code for at, code in enumerate(codes[catches:]) if at in totals and code >= 0]
    if len(own) != len(totals):
        own = [code for code in codes if code >= 0]
    if codes and totals and len(own) != len(totals):
        found.leave_out(f"keyBiomassTreat in {name}", "it does not fit the surveys", needed=True)
    for place, (title, table) in enumerate(fleets[at] for at in totals):
        if table not in found.tables:
            continue
        code = own[place] if len(own) == len(totals) else None
        meaning, settings = INDEX_OF.get(code or 0, ("", {"use": "no"}))
        fleet = table.removeprefix("total-")
        found.settings |= {f"{fleet}.{key}": value for key, value in settings.items()}
        if code is None:
            found.assume(f"{title} has no ages, and is taken as an index of {meaning}.")
        elif meaning:
            found.notes.append(Note("read", f"{title} is an index of {meaning}, from {name}."))
        else:
            why = f"keyBiomassTreat {code} in {name} does not make it an index of the stock's size"
            found.leave_out(title, why, needed=True)
