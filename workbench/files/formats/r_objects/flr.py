"""FLR's objects: an FLStock's slots and an FLIndex as candidates, and an FLPar's points."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.framework import POINTS
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.core.wording import plain, rounded
from yearclass.workbench.files.formats.r_objects.arrays import checked_table, span_of
from yearclass.workbench.files.formats.r_objects.contents import RObject
from yearclass.workbench.files.formats.r_objects.values import RValue
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    LANDINGS,
    OTHER,
    TOTAL,
    Candidate,
    Evidence,
    Strength,
)
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.options import INDEX

_SLOTS = {
    "catch.n": ("catch", TOTAL),
    "landings.n": ("catch", LANDINGS),
    "discards.n": ("catch", DISCARDS),
    "catch.wt": ("weights", TOTAL),
    "landings.wt": ("weights", LANDINGS),
    "discards.wt": ("weights", DISCARDS),
    "stock.wt": ("stock-weights", ""),
    "m": ("m", ""),
    "mat": ("maturity", ""),
    "harvest.spwn": ("f-before-spawning", ""),
    "m.spwn": ("m-before-spawning", ""),
    "catch": ("fishery", ""),
    "stock.n": (OTHER, ""),
    "harvest": (OTHER, ""),
}
_FURTHER_DIMENSIONS = {
    "units or sexes": "simplify(x, 'unit')",
    "seasons": "simplify(x, 'season')",
    "areas": "simplify(x, 'area')",
    "iterations": "iter(x, 1), or qapply(x, iterMedians)",
}
_POINT_NAMES = {
    **{each.key.replace("_", ""): each.key for each in POINTS},
    **{"msybtrigger": "btrigger", "btrig": "btrigger"},
    **{"lfmsy": "fmsy_lower", "fmsylow": "fmsy_lower", "flower": "fmsy_lower"},
    **{"ufmsy": "fmsy_upper", "fmsyupp": "fmsy_upper", "fupper": "fmsy_upper"},
}


def check_one_table(quant: RValue, where: str) -> None:
    """Refuse an FLQuant that is more than one table by age and year."""
    for (what, remedy), size in zip(_FURTHER_DIMENSIONS.items(), quant.shape[2:], strict=False):
        if size != 1:
            raise StockError(
                f"{where} has {size:,} {what}, and yearclass assesses one table by age and year. "
                f"Reduce it in R, as with {remedy}, and save it again."
            )
    if quant.attribute("dimnames").names[:1] in (["len"], ["length"]):
        raise StockError(f"{where} is by length, and not by age.")


def _range(value: RValue) -> dict[str, float]:
    ends = value.attribute("range")
    pairs = zip(ends.names, ends.numbers.tolist(), strict=False)
    return {name: number for name, number in pairs if np.isfinite(number)}


def _read_quant(
    quant: RValue, where: str, plus: float | None, role: str
) -> tuple[Table, list[Note]]:
    check_one_table(quant, where)
    if len(quant.shape) < 2 or quant.kind != "numbers":
        raise StockError(f"{where} is not an FLQuant.")
    years, values = span_of(quant.labels(1), "year", where), quant.array.reshape(quant.shape[:2])
    if role == "fishery" or role.startswith("total-"):
        column, totals = "landings" if role == "fishery" else "index", values.sum(axis=0)
        known = (totals >= 0) & (totals < 1e15)
        return table_of("year", years, {column: np.where(known, totals, np.nan)}), []
    table = checked_table(role, span_of(quant.labels(0), "age", where), years, values, where)
    if role == "catch":  # An FLStock often runs on past its catch, for the sake of a survey.
        caught = np.flatnonzero(np.isfinite(values).any(axis=0))
        table = table.laid_out(table.rows, years[: caught[-1] + 1]) if caught.size else table
    return replace(table, plus=role == "catch" and table.rows[-1] == plus), []


def stock_candidates(stock: RObject) -> list[Candidate]:
    """Return a candidate for each slot that has values."""
    found, plus = [], _range(stock.value).get("plusgroup")
    for slot, (role, portion) in _SLOTS.items():
        quant, source = stock.value.attribute(slot), f"{stock.source}@{slot}"
        check_one_table(quant, stock.source)
        unit = "".join(quant.attribute("units").texts[:1])
        if not np.isfinite(quant.numbers).any() or (
            slot == "catch" and unit not in ("t", "tonnes")
        ):
            continue
        found.append(
            Candidate(
                source=source,
                origin=source,
                name=slot,
                read=cache(partial(_read_quant, quant, source, plus)),
                add_survey=partial(_add_index, quant, slot, source, {}, []),
                evidence=(Evidence(role, Strength.STATED, "its slot"),),
                title="(fish)" if unit == "1" else f"({unit})",
                portion=portion,
                listed=True,
            )
        )
    slots = {each.name for each in found}
    # Landings are the whole catch, or a part to add to the discards, if there is no catch.n.
    if "catch.n" not in slots:
        found = [replace(c, portion="") if c.portion == LANDINGS else c for c in found]
        if "discards.n" in slots and all(c.is_blank for c in found if c.name == "discards.n"):
            found = [each for each in found if each.portion != DISCARDS]
    return found


def finish_stock(stock: RObject, draft: StockDraft) -> None:
    """Take the name and the ranges, and open on the stock's own N and F if it has them."""
    draft.name = plain("".join(stock.value.attribute("name").texts[:1])).strip()[:100] or draft.name
    if not (catch := draft.tables.get("catch")):
        return
    ends = _range(stock.value)
    draft.settings["oldest"] = "plus" if catch.plus else "incomplete"
    low, high = ends.get("minfbar", -1), ends.get("maxfbar", -1)
    if low in catch.rows and high in catch.rows and low <= high:
        draft.settings |= {"mean_f_from": int(low), "mean_f_to": int(high)}
    if "given-f" not in draft.tables:
        return
    given = [draft.tables[name] for name in ("given-numbers", "given-f")]
    known = np.isfinite([t.over(catch.rows, catch.columns) for t in given]).all(axis=(0, 1))
    if (years := np.array(catch.columns)[known]).size > 1:
        draft.implied_method = draft.settings["method"] = "given"
        if not known.all():
            draft.settings |= {"first_year": int(years[0]), "last_year": int(years[-1])}


def index_candidate(index: RObject, fleets: Fleets) -> Candidate:
    """`fleets` gains the index when it is read, for SAM's configuration to find it by."""
    quant, ends = index.value.attribute("index"), _range(index.value)
    own = plain("".join(index.value.attribute("name").texts[:1])).strip()
    title = index.name if "$" in index.path or not own else own
    return Candidate(
        source=index.source,
        origin=index.source,
        name=title,
        aliases=(index.file.name,),
        read=cache(partial(_read_quant, quant, index.source, None)),
        add_survey=partial(_add_index, quant, title, index.source, ends, fleets),
        evidence=(Evidence(INDEX, Strength.STATED, "its class"),),
        listed=True,
    )


def _add_index(
    quant: RValue,
    title: str,
    source: str,
    ends: dict[str, float],
    fleets: Fleets,
    role: str,
    draft: StockDraft,
) -> None:
    fleet = draft.new_fleet(title)
    is_total = quant.labels(0) in (["all"], ["-1"])
    name = f"{'total' if is_total else 'index'}-{fleet}"
    draft.add(name, _read_quant(quant, source, None, name)[0], source, source=source)
    fleets.append((title, name))
    if 0 <= (start := ends.get("startf", -1)) <= (end := ends.get("endf", start)) <= 1:
        draft.settings |= {f"{fleet}.start": start, f"{fleet}.end": end}


def offer_points(points: RObject, draft: StockDraft) -> None:
    """They are kept as settings, which have no effect until the ICES framework is chosen."""
    value = points.value
    names = ["".join(filter(str.isalnum, name.lower())) for name in value.labels(0)]
    if len(value.data) != len(names):
        draft.skip(points.source, "it has several values for each parameter")
        return
    found = {}
    for name, number in zip(names, floats(value.numbers).tolist(), strict=False):
        for setting in (each for each in POINTS if each.key == _POINT_NAMES.get(name)):
            with suppress(StockError):
                if setting.key not in draft.settings and number > 0:
                    draft.settings[setting.key] = setting.read(number)
                    found[setting.label] = number
    if not found:
        draft.skip(points.source, "it has no further reference points of ICES")
        return
    draft.use(points.source, "reference points")
    listed = ", ".join(f"{label} {rounded(number)}" for label, number in found.items())
    draft.assume(f"{points.source} gives {listed}. To adopt them, set framework=ices.")
