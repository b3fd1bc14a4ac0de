"""One stock from R files: a SAM fit, an FLStock with what goes with it, or plain tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.r_objects import flr
from yearclass.workbench.files.formats.r_objects.contents import Holds, RObject
from yearclass.workbench.files.formats.r_objects.pairing import Belongs, belongs
from yearclass.workbench.files.formats.r_objects.plain import rows_of
from yearclass.workbench.files.formats.r_objects.sam_fit import apply_config, read_fit
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.formats.tables.parts import Part
from yearclass.workbench.files.formats.tables.reader import sheet_parts
from yearclass.workbench.files.resolve.answers import MOST_CHOICES
from yearclass.workbench.files.resolve.candidate import Candidate, Reading
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions

STOCKS = (Holds.SAM_FIT, Holds.STOCK, Holds.SAM_DATA)
_COMPANIONS = (Holds.INDEX, Holds.SAM_CONFIG, Holds.POINTS)
_USUAL_FILES = ("model", "fit")
_MOST_TABLES = 100


def has_stock(objects: Sequence[RObject]) -> bool:
    return any(each.holds in STOCKS for each in objects)


def has_result(objects: Sequence[RObject]) -> bool:
    """Return whether there is a fit, or an FLStock with its F."""
    harvests = (each.value.attribute("harvest") for each in objects if each.holds is Holds.STOCK)
    has_fit = any(each.holds is Holds.SAM_FIT for each in objects)
    return has_fit or any((each.numbers > 0).any() for each in harvests)


def read_stock(objects: Sequence[RObject], draft: StockDraft, options: ReadOptions) -> Reading:
    wanted = [each for each in objects if not _is_refused(each, options)]
    stock, stocks = _choose(wanted, draft.where, options)
    names = [name for each in objects for name in (each.source, each.file.name)]
    reading = Reading(draft, other_sources=[*names, stock.path, stock.name])
    paired = {each: belongs(each, stock, stocks) for each in wanted if each.holds in _COMPANIONS}
    own = [each for each, how in paired.items() if how in (Belongs.YES, Belongs.PROBABLY)]
    config = None if stock.holds is Holds.SAM_FIT else _only(own, Holds.SAM_CONFIG)
    if stock.holds is Holds.STOCK:
        fleets: Fleets = []
        reading.candidates = flr.stock_candidates(stock) + _surveys(paired, fleets, options, draft)
        surveys = {name for each in reading.candidates for name in (each.source, *each.aliases)}
        surveys &= {name for name, role in options.roles.items() if role != LEFT_OUT}
        reading.other_sources = [name for name in reading.other_sources if name not in surveys]
        draft.use(stock.source, stock.holds.value)
        reading.finishers.append(partial(flr.finish_stock, stock, draft))
        if config:
            reading.finishers.append(partial(apply_config, config, fleets, draft))
    else:
        read_fit(stock, config, draft)
    for points in (each for each in own if each.holds is Holds.POINTS):
        reading.finishers.append(partial(flr.offer_points, points, draft))
    taken = {each.source for each in reading.candidates}
    rest = [each for each in objects if each.source not in taken]
    reading.finishers.append(partial(_account, rest, wanted, paired, stock, draft))
    return reading


def _surveys(
    paired: Mapping[RObject, Belongs], fleets: Fleets, options: ReadOptions, draft: StockDraft
) -> list[Candidate]:
    """Two surveys of one name are versions, unless their values are the same too."""
    found: dict[RObject, Candidate] = {}
    for each, how in paired.items():
        if each.holds is not Holds.INDEX or how is Belongs.NO:
            continue
        candidate = flr.index_candidate(each, fleets)
        read = {other: c for other, c in found.items() if not c.withheld}
        if how is Belongs.UNCLEAR:
            found[each] = replace(candidate, withheld=how.value)
        elif same := [other for other in read if _index_values(other) == _index_values(each)]:
            draft.skip(each.source, f"it is the same as {same[0].source}")
        elif twice := [other for other, c in read.items() if c.name == candidate.name]:
            choices = {f"{e.source}={LEFT_OUT}": "leave this one out" for e in (twice[0], each)}
            raise Ambiguous(
                f"{candidate.name} is there twice. Which is not wanted?", "read", choices
            )
        else:
            found[each] = candidate
            if how is Belongs.PROBABLY and each.source not in options.roles:
                draft.warn(f"{each.source} is taken as this stock's survey, though {how.value}.")
    return list(found.values())


def _index_values(index: RObject) -> bytes:
    return index.value.attribute("index").numbers.tobytes()


def _is_refused(found: RObject, options: ReadOptions) -> bool:
    return LEFT_OUT in (options.roles.get(name) for name in (found.source, found.file.name))


def _account(
    objects: Sequence[RObject],
    wanted: Sequence[RObject],
    paired: Mapping[RObject, Belongs],
    stock: RObject,
    draft: StockDraft,
) -> None:
    used = {item.origin for item in draft.contents() if item.table}
    for each in objects:
        how = paired.get(each, Belongs.YES)
        if each.source in used:
            if how is Belongs.PROBABLY:
                draft.warn(f"{each.source} is taken as this stock's, though {how.value}.")
        elif each not in wanted:
            draft.skip(each.source, "as you asked")
        elif how in (Belongs.NO, Belongs.UNCLEAR):
            is_needed = how is Belongs.UNCLEAR and stock.holds is not Holds.SAM_FIT
            draft.skip(each.source, f"it is {each.described}, but {how.value}", needed=is_needed)
        elif each.holds is Holds.NOTHING:
            draft.skip(each.source, f"it holds {each.described}")
        else:
            draft.skip(each.source, f"it is {each.described}, and the stock is {stock.source}")


def _choose(
    objects: Sequence[RObject], where: str, options: ReadOptions
) -> tuple[RObject, list[RObject]]:
    """Return the stock to open, and all the different stocks."""
    stocks = everything = [each for each in objects if each.holds in STOCKS]
    if not stocks:
        raise StockError(f"{where} holds no other SAM fit or FLStock.")
    if name := options.catch_from:
        named = [each for each in stocks if name == each.source]
        stocks = named or [e for e in stocks if name in (e.path, e.file.name, e.name)] or stocks
    fits = [each for each in stocks if each.holds is Holds.SAM_FIT]
    # A project keeps its run in model.RData or fit.rds, and other runs beside it.
    fits = [each for each in fits if each.file.stem.lower() in _USUAL_FILES] or fits
    distinct: dict[tuple[bytes, bytes], RObject] = {}
    for each in fits:
        distinct.setdefault(_identity(each), each)
    fits = list(distinct.values())
    others = [
        e
        for e in stocks
        if e.holds is not Holds.SAM_FIT and not any(_same_catch(e, f) for f in fits)
    ]
    rivals = fits + others
    if len(rivals) > 1:
        choices = {each.source: each.holds.value for each in rivals[:MOST_CHOICES]}
        raise Ambiguous(
            f"{where} holds several stocks. Which is to be opened?", "catch_from", choices
        )
    return rivals[0], everything if options.catch_from else rivals


def _identity(fit: RObject) -> tuple[bytes, bytes]:
    """A fit is often saved twice, as by itself and inside its forecast."""
    return fit.value["data"]["logobs"].numbers.tobytes(), fit.value["pl"]["logN"].numbers.tobytes()


def _same_catch(other: RObject, fit: RObject) -> bool:
    """Return whether an FLStock, or SAM's data, has most of a fit's observed catches."""
    fitted = fit.value["data"]["logobs"].numbers
    if other.holds is Holds.SAM_DATA:
        own = other.value["logobs"].numbers
    else:
        own = np.log((catch := other.value.attribute("catch.n").numbers)[catch > 0])
    own = own[np.isfinite(own)]
    return bool(own.size) and np.isin(own.round(4), fitted.round(4)).mean() > 0.5


def _only(objects: Sequence[RObject], holds: Holds) -> RObject | None:
    found = [each for each in objects if each.holds is holds]
    if len(found) > 1:
        choices = {
            f"{each.source}={LEFT_OUT}": "leave this one out" for each in found[:MOST_CHOICES]
        }
        raise Ambiguous(
            f"Several objects hold {holds.value}. Which is not wanted?", "read", choices
        )
    return found[0] if found else None


def table_parts(objects: Sequence[RObject], draft: StockDraft, *, alone: bool) -> list[Part]:
    """Return the plain tables among one file's objects, as if they were its sheets."""
    tables, sheets = [each for each in objects if each.holds is Holds.TABLE][:_MOST_TABLES], {}
    for each in objects:
        if each not in tables:
            draft.skip(each.source, f"it holds {each.described}")
            continue
        try:
            sheets[each.name if each.name not in sheets else each.path] = rows_of(each)
        except StockError as error:
            if len(objects) == 1 and alone:
                raise
            draft.skip(each.source, str(error).rstrip("."), needed=True)
    file = objects[0].file if objects else Path()
    return sheet_parts(sheets, file, alone=alone)
