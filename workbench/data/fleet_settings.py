"""The settings of one survey or fleet. Their keys are its name, a point and the field."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from yearclass.workbench.core.kinds import AsWritten, Choice, Number, OrAuto, yes_or_no
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import quoted

LONGEST_NAME = 22
FLEET_NAME = re.compile(rf"[^\W_][\w-]{{0,{LONGEST_NAME - 1}}}")
FLEET_TABLES = ("index", "total", "ages", "lengths")
A_TIME = Number(0, 1, step=0.05)
A_CV = Number(0, 100, above_low=True, step=0.05)
Switches = tuple[str, ...]


@lru_cache(maxsize=1000)
def fleet_of(table: str) -> str:
    """Return the name of the fleet that a table belongs to, or an empty string."""
    kind, _, name = table.partition("-")
    return name if kind in FLEET_TABLES and FLEET_NAME.fullmatch(name) else ""


def fleet_name_for(title: str, taken: Iterable[str] = ()) -> str:
    """Return a name that is valid for files and sheets, and not yet taken."""
    stem = "-".join(re.findall(r"[^\W_]+", title.lower()))[:LONGEST_NAME].rstrip("-") or "survey"
    name, count, taken = stem, 1, {*taken, "fishery"}
    while name in taken:
        count += 1
        name = f"{stem[: LONGEST_NAME - 4]}-{count}"
    return name


@dataclass(frozen=True)
class CellList(AsWritten):
    """Cells as age:year, with * for every age or every year."""

    bounds: str = "3:1985, 3:* or *:1985"

    def read(self, given: object) -> Switches:
        text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        items = [item for item in re.split(r"[\s,;]+", text.lower()) if item not in ("", "none")]
        for item in items:
            if not re.fullmatch(r"(\*|0|[1-9][0-9]{0,3}):(\*|0|[1-9][0-9]{0,3})", item):
                raise StockError(f"{quoted(item)} is not like {self.bounds}.")
        return tuple(dict.fromkeys(items))

    def write(self, value: Switches) -> str:
        return ", ".join(value) or "none"

    def nudge(self, value: Switches, direction: int) -> Switches:
        raise StockError("Type a list here, or press Space or A in the fleet's table.")


@dataclass(frozen=True)
class FleetSettings:
    use: Setting[str]
    start: Setting[float]
    end: Setting[float]
    unit: Setting[str]
    selectivity: Setting[str]
    cv: Setting[float | None]
    off: Setting[Switches]

    @property
    def all(self) -> tuple[Setting[Any], ...]:
        return tuple(vars(self).values())

    @property
    def all_but_cv(self) -> tuple[Setting[Any], ...]:
        return tuple(each for each in self.all if each is not self.cv)


@cache
def fleet_settings(name: str) -> FleetSettings:
    def has(stock: Stock, *kinds: str) -> bool:
        return any(f"{kind}-{name}" in stock.tables for kind in kinds)

    use: Setting[str] = Setting(
        f"{name}.use",
        "Use in fit",
        yes_or_no("the fleet's data are used", "the fleet's data are left out"),
        "yes",
        "Whether the data of this survey or fleet are used in tuning and fitting.",
        applies=lambda stock: has(stock, *FLEET_TABLES),
    )
    used = use.is_at("yes")
    start: Setting[float] = Setting(
        f"{name}.start",
        "Start time",
        A_TIME,
        0.0,
        "When the survey or fishing starts, as a fraction of the year (startf in FLR).",
        applies=used,
        assumed=True,
    )
    return FleetSettings(
        use,
        start,
        Setting(
            f"{name}.end",
            "End time",
            A_TIME,
            Derived("the start time", start.of),
            "When the survey or fishing ends, as a fraction of the year (endf in FLR). "
            "CPUE runs from 0 to 1.",
            applies=used,
        ),
        Setting(
            f"{name}.unit",
            "Index unit",
            Choice({"biomass": "weight of fish", "numbers": "numbers of fish"}),
            "biomass",
            "Whether the fleet's total index measures biomass or numbers.",
            applies=lambda stock: used(stock) and has(stock, "total"),
            assumed=True,
        ),
        Setting(
            f"{name}.selectivity",
            "Selectivity",
            Choice(
                {
                    "own": "the fleet's own selectivity, estimated by the statistical model",
                    "fishery": "the fishery's selectivity, as for commercial CPUE",
                    "flat": "all ages are fully selected",
                    "mature": "the maturity ogive, as for an index of SSB",
                }
            ),
            Derived(
                "own if the fleet has ages or lengths, else flat",
                lambda stock: "own" if has(stock, "ages", "lengths") else "flat",
            ),
            "The selectivity at age of the fleet's total index: which ages the index counts.",
            applies=lambda stock: used(stock) and has(stock, "total", "ages", "lengths"),
        ),
        Setting(
            f"{name}.cv",
            "CV",
            OrAuto(A_CV),
            automatic("estimated, or the mean of the CVs in the fleet's table"),
            "The coefficient of variation of the index in the statistical model, "
            "for years with no CV in the table.",
            applies=lambda stock: used(stock) and has(stock, "total", "index"),
        ),
        Setting(
            f"{name}.off",
            "Left out",
            CellList(),
            (),
            "The fleet's ages and years to leave out of the fit, as age:year. * means all.",
            applies=used,
        ),
    )
