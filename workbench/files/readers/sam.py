"""What SAM's configuration says of the data: the plus group, mean F, and its biomass indices."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft_tuning import Fleets
from yearclass.workbench.files.readers.sam_config import (
    Config,
    is_config,
    parse_config,
    whole_numbers,
)
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions

_USUAL_NAME = "model.cfg"
_TAKEN = ("fbarRange", "maxAgePlusGroup", "keyBiomassTreat")
_INDEX_OF = {
    0: ("spawning biomass", {"selectivity": "mature"}),
    2: ("fishable biomass", {"selectivity": "fishery"}),
    5: ("total biomass", {"selectivity": "flat", "unit": "biomass"}),
    6: ("total numbers", {"selectivity": "flat", "unit": "numbers"}),
}
"""By the code in keyBiomassTreat. The other codes are for series of catch or of F."""


def configure(
    folder: Path | None, catches: int, fleets: Fleets, found: Found, options: ReadOptions
) -> None:
    """Follow the folder's configuration, or else SAM's defaults. `catches` counts its fleets."""
    name, config = _config_in(folder, found, options) if folder else ("", {})
    _take_plus_group(name, config, found)
    _take_mean_f(name, config, found)
    _take_biomass_indices(name, whole_numbers(config, "keyBiomassTreat"), catches, fleets, found)
    rest = [key for key in config if key not in _TAKEN]
    if 1 in whole_numbers(config, "maxAgePlusGroup")[catches:]:
        rest.insert(0, "the surveys' maxAgePlusGroup")
    if rest:
        found.leave_out(name, f"the settings of SAM's own model ({', '.join(rest)})")


def _config_in(folder: Path, found: Found, options: ReadOptions) -> tuple[str, Config]:
    texts = {}
    for path in sorted(folder.glob("*.[cC][fF][gG]"))[:20]:
        with suppress(StockError):
            texts[path.name] = read_text(path)
    known = [n for n, text in texts.items() if is_config(text) and options.roles.get(n) != LEFT_OUT]
    chosen = [name for name in known if name.lower() == _USUAL_NAME] or known
    for name in texts:
        if options.roles.get(name) == LEFT_OUT:
            found.pass_over(name, "as asked")
        elif name not in known:
            found.leave_out(name, "it does not have the $keys of SAM's configuration")
        elif chosen != [name]:
            found.leave_out(name, f"of several configurations, only {_USUAL_NAME} is read")
    return (chosen[0], parse_config(texts[chosen[0]])) if len(chosen) == 1 else ("", {})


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
        meaning, settings = _INDEX_OF.get(code or 0, ("", {"use": "no"}))
        fleet = table.removeprefix("total-")
        found.settings |= {f"{fleet}.{key}": value for key, value in settings.items()}
        if code is None:
            found.assume(f"{title} has no ages, and is taken as an index of {meaning}.")
        elif meaning:
            found.notes.append(Note("read", f"{title} is an index of {meaning}, from {name}."))
        else:
            why = f"keyBiomassTreat {code} in {name} does not make it an index of the stock's size"
            found.leave_out(title, why, needed=True)
