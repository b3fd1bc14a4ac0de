"""Settings that are chosen for newly read files. They are shown, and saved with the stock."""

from contextlib import suppress

import numpy as np

from yearclass.engine.summaries.bulk import main_catch_ages
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleets import last_tunable_age
from yearclass.workbench.data.settings import (
    LAST_AGE,
    MEAN_F_FROM,
    MEAN_F_TO,
    OLDEST,
    has_catch,
    has_plus_group,
    true_ages,
)
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS
from yearclass.workbench.methods.method import can_run, is_untuned, tuned_methods
from yearclass.workbench.methods.tuning.settings import TUNED_LAST_AGE


def with_first_choices(stock: Stock) -> tuple[Stock, list[Note]]:
    """What the files themselves state stands."""
    notes = []
    if not (OLDEST.is_set(stock) or stock.ends_in_plus) and _given_has_plus_group(stock):
        stock = stock.with_settings(**{OLDEST.key: "plus"})
        text = f"The given N at age {stock.ages[-1]} holds its own survivors too"
        notes.append(_chosen(f"{text}, so it is taken as a plus group", OLDEST.key))
    if has_catch(stock) and not (MEAN_F_FROM.is_set(stock) or MEAN_F_TO.is_set(stock)):
        with suppress(ValueError):
            ages = _most_caught(stock)
            stock = stock.with_settings(**{MEAN_F_FROM.key: ages[0], MEAN_F_TO.key: ages[-1]})
            text = f"Mean F is over ages {spans(ages)}, which carry the bulk of the catch"
            notes.append(_chosen(text, MEAN_F_FROM.key, MEAN_F_TO.key))
    last = last_tunable_age(stock)
    if last and has_plus_group(stock) and not LAST_AGE.is_set(stock):
        stock = stock.with_settings(**{TUNED_LAST_AGE.key: last})
        text = (
            f"No index has ages above {last - 2}, so xsa and adapt take {last}+ as the plus group"
        )
        notes.append(_chosen(text, TUNED_LAST_AGE.key))
    if stock.fleets and is_untuned(stock):
        method = next(each for each in tuned_methods(stock) if can_run(each, stock))
        notes.append(Note("read", f"It has fleets to tune to: set method={method.name}."))
    return stock, notes


def _chosen(text: str, *keys: str) -> Note:
    return Note("assumption", f"{text} ({', '.join(keys)}).", settings=keys)


def _given_has_plus_group(stock: Stock) -> bool:
    """Whether the last age is nearer to the survivors of the last two than of the one before."""
    numbers, f = (stock.tables.get(each.name) for each in (GIVEN_NUMBERS, GIVEN_F))
    if not (numbers and f and has_catch(stock)) or numbers.rows[-1] != stock.ages[-1]:
        return False
    cells = stock.ages[-2:], stock.years
    m = stock.tables["m"].over(*cells) if "m" in stock.tables else M.of(stock)[-1]
    below, own = (numbers.over(*cells) * np.exp(-f.over(*cells) - m))[:, :-1]
    last = numbers.over(*cells)[-1, 1:]
    return bool((last > below + own / 2).mean() > 0.5)


def _most_caught(stock: Stock) -> range:
    """By weight, where the weights are known."""
    ages = true_ages(stock)
    caught = stock.tables["catch"].over(ages, stock.years)
    if table := stock.tables.get("weights") or stock.tables.get("stock-weights"):
        weights = nearest_year_filled(table, ages, stock.years)
        caught = caught * weights if np.isfinite(weights).all() and weights.any() else caught
    return ages[main_catch_ages(np.nan_to_num(caught))]
