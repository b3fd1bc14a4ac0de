"""The named checks that say whether a run can be trusted."""

import numpy as np

from yearclass.engine.checks.slips import ALARM
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.workbench.checks import soundness
from yearclass.workbench.checks.retrospective import (
    last_change,
    peel_ends,
    peeled,
    peels,
    ran_away,
    without_each_fleet,
)
from yearclass.workbench.checks.soundness import (
    estimation_of,
    last_size_at_age,
    size_error,
    size_measure,
    size_name,
)
from yearclass.workbench.checks.suspects import Suspect, suspects
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Stage, stage
from yearclass.workbench.core.wording import EVERY_YEAR, counted, percent, spans
from yearclass.workbench.data.biology import MOST_FROM_LANDINGS, sum_of_products
from yearclass.workbench.data.fleets import fleets_used
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.finding import Finding, guessed, within
from yearclass.workbench.methods.method import from_guess, method_of
from yearclass.workbench.methods.unused import not_fitted, unused

LEAST_RHO, MOST_RHO = -0.15, 0.2
"""The limits of Mohn's rho for a long-lived stock (Hurtado-Ferro et al. 2015)."""
LEAST_SHIFT = 0.3
LEAST_AT_STAKE = 0.02
_RECENT_YEARS = 10


def _whole_percent(share: float) -> str:
    return percent(round(abs(share), 2))


@stage
def _terminal_guess(analysis: Analysis) -> Finding:
    if estimation := estimation_of(analysis):
        return estimation.guess(analysis, last_size_at_age(analysis))
    if not analysis.read(from_guess):
        raise NoData("The last year's F is given.")
    years = np.array(window(analysis).years)
    marked = years[MEASURES[size_measure(analysis)].guessed(analysis)].tolist() or years[-1:]
    way_on = "Tune to an index, or give the range in the Sensitivity table."
    return guessed(1, f"results for {spans(marked)} follow terminal F.", way_on, "sensitivity")


@stage
def _retrospective(analysis: Analysis) -> Finding:
    if estimation_of(analysis) is None:
        raise NoData("Nothing would be estimated anew in a shorter run.")
    whole, shorter = peeled(analysis, size_measure(analysis))
    away = [ran_away(analysis, peel) for peel in peels(analysis)]
    kept = [run for run, lost in zip(shorter, away, strict=True) if not lost]
    rho, name = mohns_rho(whole, kept or shorter), size_name(analysis).partition(" ")[0]
    limit, runs = LEAST_RHO if rho < 0 else MOST_RHO, counted(len(kept or shorter), "run")
    limits = f"limits {LEAST_RHO:.2f} to {MOST_RHO:.2f}"
    detail = f"Mohn's rho of {name} is {rho:+.2f} ({limits}) over {runs}."
    if failed := set(peel_ends(analysis)) - {window(peel).years[-1] for peel in peels(analysis)}:
        detail += f" There is no result to {spans(sorted(failed))}."
    if lost := [len(run) for run in shorter if not any(run is each for each in kept)]:
        ends = spans(window(analysis).years[length - 1] for length in lost)
        others = f" Else {detail}" if kept else ""
        detail = f"those that end in {ends} lose the stock's scale.{others}"
        return Finding(False, "Shorter runs ran away", detail, rho, limit, "retrospective")
    says = (
        "Little is revised each year",
        f"It is revised {'down' if rho > 0 else 'up'} each year",
    )
    return within(
        rho,
        limit,
        says,
        detail,
        "Look for a trend in the residuals.",
        "retrospective",
        f"Mohn's rho {rho:+.2f}",
    )


@stage
def _surveys_agree(analysis: Analysis) -> Finding:
    """A shift is a conflict only if the loss of that fleet's information cannot explain it."""
    runs, shifts = without_each_fleet(analysis), {}
    for name, run in runs.items():
        if isinstance(run, Analysis):
            shift, limit = last_change(analysis, run, size_measure(analysis)), LEAST_SHIFT
            if abs(shift) > limit:
                spread = np.sqrt(np.fmax(size_error(run) ** 2 - size_error(analysis) ** 2, 0))
                limit = max(limit, abs(float(np.expm1(2 * spread * np.sign(shift)))))
            shifts[name] = shift, limit
    if not shifts:
        raise NoData("No run with one fleet left out gave a result.")
    name = max(shifts, key=lambda name: abs(shifts[name][0]) / shifts[name][1])
    shift, limit = shifts[name]
    rest = runs[name]
    assert isinstance(rest, Analysis)
    failed = ", ".join(each for each in runs if each not in shifts)
    return within(
        shift,
        limit,
        ("The surveys agree", "The surveys conflict"),
        f"without {name}, {size_name(rest)} is {_whole_percent(shift)} "
        f"{'higher' if shift > 0 else 'lower'}."
        + f" There is no result without {failed}."
        * bool(failed),
        "Look at its residuals.",
        "leave-one-out",
        f"{shift:+.0%} without one",
    )


@stage
def _landings(analysis: Analysis) -> Finding:
    landings, products, without_discards = sum_of_products(analysis)
    part = "landed catch" if without_discards else "catch"
    misses = products / landings - 1
    if not (known := np.isfinite(misses)).any():
        raise NoData("No year has both landings and a whole catch at age.")
    worst = int(np.where(known, abs(misses), -1).argmax())
    over = int((abs(misses[known]) > MOST_FROM_LANDINGS).sum())
    return within(
        float(misses[worst]),
        MOST_FROM_LANDINGS,
        ("Catch agrees with landings", "Catch differs from landings"),
        f"{part} times weights is furthest from them in {window(analysis).years[worst]}, by "
        f"{_whole_percent(misses[worst])}.",
        f"It is over the limit in {over} of {counted(int(known.sum()), 'year')}. Check the units, "
        "and whether the catch has discards.",
        "sum-of-products",
        f"{misses[worst]:+.0%} at worst",
    )


def _at_stake(analysis: Analysis, suspect: Suspect) -> float:
    """The share of its year's catch that a suspect cell puts in doubt."""
    (age, year), catch = suspect.cell, analysis.table("catch")
    if catch is None or suspect.whole or year not in catch.columns:
        return 1.0
    miss = abs(suspect.value - suspect.expected)
    if suspect.table != "catch":
        miss *= catch.over([age], [year]).item() / suspect.expected
    return float(miss / np.nansum(catch.column(year)))


def _suspect_cells(analysis: Analysis) -> Finding:
    """Long series nearly always hold some odd cell. These are the ones that could move advice."""
    years = window(analysis).years[-_RECENT_YEARS:]
    alarming = [each for each in suspects(analysis) if each.score > ALARM]
    weighty = [
        each
        for each in alarming
        if each.cell[1] in (*years, EVERY_YEAR) and _at_stake(analysis, each) > LEAST_AT_STAKE
    ]
    detail = f"{counted(len(alarming), 'odd cell')}, but none both recent and large."
    if weighty:
        detail = f"{len(weighty)} in {spans(years)}. The worst is in {weighty[0].text}"
    says = "No slip moves the result", "Recent cells look like slips"
    return within(
        len(weighty),
        0,
        says,
        detail if alarming else "no cell looks odd.",
        "",
        "suspects",
        counted(len(weighty), "odd cell") if weighty else "",
    )


def _unused_data(analysis: Analysis) -> Finding:
    if not analysis.read(fleets_used) or not analysis.read(has_history):
        raise NoData("There is no survey or fleet to use.")
    found = [*not_fitted(analysis), *unused(analysis)]
    detail = found[0].text if found else "all that is switched on reaches the method."
    if (others := len({each.table for each in found}) - 1) > 0:
        detail += f" Values are also left out of {counted(others, 'more table')}."
    says = "The surveys are all used", "Survey data are not used"
    count = sum(each.values for each in found)
    evidence, brief = (found[0].table, counted(count, "value")) if found else ("", "")
    return within(count, 0, says, detail, "", evidence, brief)


_CHECKS: dict[str, Stage[Finding]] = {
    "convergence": soundness.convergence,
    "stock size": soundness.stock_size,
    "terminal guess": _terminal_guess,
    "retrospective": _retrospective,
    "surveys agree": _surveys_agree,
    "dome": soundness.dome,
    "landings": _landings,
    "suspect cells": _suspect_cells,
    "unused data": _unused_data,
}


def checks(analysis: Analysis) -> dict[str, Stage[Finding]]:
    return {**_CHECKS, **analysis.read(method_of).checks}


def finding(analysis: Analysis, name: str) -> Finding:
    """A check that cannot be made says why."""
    try:
        with np.errstate(all="ignore"):
            return checks(analysis)[name](analysis)
    except StockError as error:
        return Finding(None, f"{name.capitalize()}, not checked", str(error))
