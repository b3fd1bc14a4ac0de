"""One stock from R files: a SAM fit, an FLStock with what goes with it, or plain tables."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.r_objects import flr
from yearclass.workbench.files.formats.r_objects.contents import Holds, RObject
from yearclass.workbench.files.formats.r_objects.plain import rows_of
from yearclass.workbench.files.formats.r_objects.sam_fit import apply_config, read_fit
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.formats.tables.parts import Part
from yearclass.workbench.files.formats.tables.reader import sheet_parts
from yearclass.workbench.files.resolve.answers import MOST_CHOICES
from yearclass.workbench.files.resolve.candidate import Reading
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions

STOCKS = (Holds.SAM_FIT, Holds.STOCK, Holds.SAM_DATA)
_USUAL_FILES = ("model", "fit")
_MOST_TABLES = 100


def has_stock(objects: Sequence[RObject]) -> bool:
    return any(each.holds in STOCKS for each in objects)


def read_stock(objects: Sequence[RObject], draft: StockDraft, options: ReadOptions) -> Reading:
    wanted = [each for each in objects if not _is_refused(each, options)]
    stock, reading = _choose(wanted, draft.where, options), Reading(draft)
    reading.other_sources = [name for each in objects for name in (each.source, each.file.name)]
    reading.other_sources += [stock.path, stock.name]
    if stock.holds is Holds.STOCK:
        fleets: Fleets = []
        indices = _of_one_list([each for each in wanted if each.holds is Holds.INDEX])
        reading.candidates = flr.stock_candidates(stock)
        reading.candidates += [flr.index_candidate(each, fleets) for each in indices]
        draft.use(stock.source, stock.holds.value)
        reading.finishers.append(partial(flr.finish_stock, stock, draft))
        if config := _only(wanted, Holds.SAM_CONFIG):
            reading.finishers.append(partial(apply_config, config, fleets, draft))
    else:
        is_data = stock.holds is Holds.SAM_DATA
        read_fit(stock, _only(wanted, Holds.SAM_CONFIG) if is_data else None, draft)
    for points in (each for each in wanted if each.holds is Holds.POINTS):
        reading.finishers.append(partial(flr.offer_points, points, draft))
    reading.finishers.append(partial(_skip_the_rest, objects, wanted, stock, draft))
    return reading


def _is_refused(found: RObject, options: ReadOptions) -> bool:
    return LEFT_OUT in (options.roles.get(name) for name in (found.source, found.file.name))


def _skip_the_rest(
    objects: Sequence[RObject], wanted: Sequence[RObject], stock: RObject, draft: StockDraft
) -> None:
    for each in objects:
        why = f"it is {each.holds.value}, and the stock is read from {stock.source}"
        if each not in wanted or each.holds is Holds.NOTHING:
            why = f"it holds {each.holds.value}" if each in wanted else "as you asked"
        draft.skip(each.source, why)


def _choose(objects: Sequence[RObject], where: str, options: ReadOptions) -> RObject:
    stocks = [each for each in objects if each.holds in STOCKS]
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
    return rivals[0]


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


def _of_one_list(indices: list[RObject]) -> list[RObject]:
    """Two lists that name the same survey are versions, and not further surveys."""
    names = [each.name for each in indices]
    if twice := [each for each in indices if names.count(each.name) > 1]:
        choices = {
            f"{each.source}={LEFT_OUT}": "leave this one out" for each in twice[:MOST_CHOICES]
        }
        raise Ambiguous(f"{twice[0].name} is there twice. Which is not wanted?", "read", choices)
    return indices


def table_parts(objects: Sequence[RObject], draft: StockDraft, *, alone: bool) -> list[Part]:
    """Return the plain tables among one file's objects, as if they were its sheets."""
    tables, sheets = [each for each in objects if each.holds is Holds.TABLE][:_MOST_TABLES], {}
    for each in objects:
        if each not in tables:
            draft.skip(each.source, f"it holds {each.holds.value}, with no stock to go with it")
            continue
        try:
            sheets[each.name if each.name not in sheets else each.path] = rows_of(each)
        except StockError as error:
            if len(objects) == 1 and alone:
                raise
            draft.skip(each.source, str(error).rstrip("."), needed=True)
    file = objects[0].file if objects else Path()
    return sheet_parts(sheets, file, alone=alone)
