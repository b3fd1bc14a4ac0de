"""The named checks that say whether a run can be trusted."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.checks.outliers import ALARM
from yearclass.workbench.checks import soundness
from yearclass.workbench.checks.leave_one_out import last_change, without_each_fleet
from yearclass.workbench.checks.soundness import estimation_of, size_log_se, size_name
from yearclass.workbench.checks.suspects import Suspect, suspects
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Stage, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import EVERY_YEAR, capital, counted, percent, rounded, spans
from yearclass.workbench.data.biology import SOP_TOLERANCE, sum_of_products
from yearclass.workbench.data.fleets import fleets_used
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.titles import with_titles
from yearclass.workbench.data.window import window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.peels import has_diverged, peel_ends, peeled, peels, rho_of_size
from yearclass.workbench.history.stock_size import last_size_at_age, size_measure, size_words
from yearclass.workbench.methods.finding import Finding, check_limit, terminal_f_finding
from yearclass.workbench.methods.method import is_untuned, method_of
from yearclass.workbench.methods.unused import not_fitted, unused

LEAST_RHO, MOST_RHO = -0.15, 0.2
"""The limits of Mohn's rho for a long-lived stock (Hurtado-Ferro et al. 2015)."""
LEAST_SHIFT = 0.3
"""Leaving one fleet out may always change the stock's size by this share."""
LEAST_AT_STAKE = 0.02
"""A suspected typing error counts if it puts more than this share of a year's catch in doubt."""
NOT_CHECKED = "Not checked"
_RHO_LIMITS = f"{LEAST_RHO:.2f} to {MOST_RHO:.2f}"
_RECENT_YEARS = 10


@dataclass(frozen=True)
class VerdictLine:
    """One check as people read it: its name, its value and its limit, and then the detail."""

    holds: bool | None
    """None where the check was not made."""
    title: str
    summary: str
    """The value and the limit, in words."""
    brief: str
    """The summary in about 27 characters, to fit beside the title in the table pane."""
    detail: str = ""
    value: float = math.nan
    limit: float = math.nan
    evidence: str = ""
    """The name of the table that shows the evidence."""

    @property
    def remark(self) -> str:
        # A detail may begin with the name of a table, such as index-winter.
        is_name = re.match(r"[a-z]+[-_]", self.detail)
        return f"{self.summary}. {self.detail if is_name else capital(self.detail)}".strip()

    def titled_remark(self, stock: Stock) -> str:
        """Return the remark with the titles of the stock's tables in place of their names."""
        return replace(self, detail=with_titles(self.detail, stock.tables)).remark

    @property
    def sentence(self) -> str:
        return f"{self.title}: {self.remark}"


def _whole_percent(share: float) -> str:
    return percent(round(abs(share), 2))


@stage
def _terminal_f(analysis: Analysis) -> Finding:
    if estimation := estimation_of(analysis):
        return estimation.terminal_f_check(analysis, last_size_at_age(analysis))
    if not analysis.read(is_untuned):
        raise NoData("F in the last year is given.")
    years = np.array(window(analysis).years)
    marked = (
        years[MEASURES[size_measure(analysis)].depends_on_terminal_f(analysis)].tolist()
        or years[-1:]
    )
    detail = f"results for {spans(marked)} depend on the F that is assumed for the last year."
    remedy = "Tune the VPA to an abundance index, or report the range in the Sensitivity table."
    return terminal_f_finding(1, detail, remedy, "sensitivity")


@stage
def _retrospective(analysis: Analysis) -> Finding:
    if estimation_of(analysis) is None:
        raise NoData(
            "The method does not estimate terminal F, so Mohn's rho would not test the model."
        )
    shorter = peeled(analysis, size_measure(analysis))[1]
    diverged = [has_diverged(analysis, peel) for peel in peels(analysis)]
    kept = [run for run, lost in zip(shorter, diverged, strict=True) if not lost]
    rho, size = rho_of_size(analysis), size_words(analysis)
    limit = LEAST_RHO if rho < 0 else MOST_RHO
    detail = f"this is for {size}, over {counted(len(kept or shorter), 'peel')}."
    if failed := set(peel_ends(analysis)) - {window(peel).years[-1] for peel in peels(analysis)}:
        detail += f" No peel to {spans(sorted(failed))} gave a result."
    if lost := [len(run) for run in shorter if not any(run is each for each in kept)]:
        ends = spans(window(analysis).years[length - 1] for length in lost)
        effect = "are left out of Mohn's rho" if kept else "Mohn's rho means little"
        detail += f" The peels to {ends} diverged (they lost the stock's scale), and {effect}."
        brief = f"{counted(len(lost), 'peel')} diverged"
        return Finding(False, "Peels diverged", detail, rho, limit, "retrospective", brief)
    says = "Retrospective bias is low", "Retrospective bias is high"
    remedy = (
        f"The estimate is revised {'down' if rho > 0 else 'up'} as years are added. "
        "Look for a trend in the residuals."
    )
    brief = f"rho {rho:+.2f} ({_RHO_LIMITS})"
    return check_limit(rho, limit, says, detail, remedy, "retrospective", brief)


@stage
def _leave_one_out(analysis: Analysis) -> Finding:
    """A shift is a conflict only if the loss of that fleet's information cannot explain it."""
    runs, shifts = without_each_fleet(analysis), {}
    for name, run in runs.items():
        if isinstance(run, Analysis):
            shift, limit = last_change(analysis, run, size_measure(analysis)), LEAST_SHIFT
            if abs(shift) > limit:
                spread = np.sqrt(np.fmax(size_log_se(run) ** 2 - size_log_se(analysis) ** 2, 0))
                limit = max(limit, abs(float(np.expm1(2 * spread * np.sign(shift)))))
            shifts[name] = shift, limit
    if not shifts:
        raise NoData("No run with one fleet left out gave a result.")
    name = max(shifts, key=lambda name: abs(shifts[name][0]) / shifts[name][1])
    shift, limit = shifts[name]
    rest = runs[name]
    assert isinstance(rest, Analysis)
    detail = (
        f"without the fleet {name}, {size_name(rest)} is {_whole_percent(shift)} "
        f"{'higher' if shift > 0 else 'lower'}."
    )
    if failed := ", ".join(each for each in runs if each not in shifts):
        detail += f" There is no result without {failed}."
    stated = f" (limit {limit:.0%})" if np.isfinite(limit) else " (no limit)"
    return check_limit(
        shift,
        limit,
        ("The surveys agree", "The surveys conflict"),
        detail,
        "Look at the residuals of that fleet.",
        "leave-one-out",
        f"{size_words(analysis)} {shift:+z.0%}{stated}",
    )


@stage
def _sum_of_products(analysis: Analysis) -> Finding:
    landings, products, without_discards = sum_of_products(analysis)
    part = "landed numbers" if without_discards else "catch numbers"
    errors = products / landings - 1
    if not (known := np.isfinite(errors)).any():
        raise NoData("No year has both landings and a complete catch at age.")
    worst = int(np.where(known, abs(errors), -1).argmax())
    over = int((abs(errors[known]) > SOP_TOLERANCE).sum())
    difference = f"{'off by' if over else 'within'} {_whole_percent(errors[worst])}"
    return check_limit(
        float(errors[worst]),
        SOP_TOLERANCE,
        ("SOP matches the landings", "SOP differs from the landings"),
        f"the SOP ({part} times weights) differs most from the reported landings in "
        f"{window(analysis).years[worst]}.",
        f"The difference is over the limit in {over} of {counted(int(known.sum()), 'year')}. "
        "Check the units, and whether the catch includes discards.",
        "sum-of-products",
        f"{difference} (limit {SOP_TOLERANCE:.0%})",
    )


def _at_stake(analysis: Analysis, suspect: Suspect) -> float:
    """Return the share of its year's catch that a suspect cell puts in doubt."""
    (age, year), catch = suspect.cell, analysis.table("catch")
    if catch is None or suspect.whole or year not in catch.columns:
        return 1.0
    error = abs(suspect.value - suspect.expected)
    if suspect.table != "catch":
        error *= catch.over([age], [year]).item() / suspect.expected
    return float(error / np.nansum(catch.column(year)))


def _typing_errors(analysis: Analysis) -> Finding:
    """A long series nearly always has an outlier, so only those that could move advice count."""
    years = window(analysis).years[-_RECENT_YEARS:]
    outliers = [each for each in suspects(analysis) if each.score > ALARM]
    serious = [
        each
        for each in outliers
        if each.cell[1] in (*years, EVERY_YEAR) and _at_stake(analysis, each) > LEAST_AT_STAKE
    ]
    brief, detail = "none suspected", "no catch or weight is an outlier."
    if serious:
        brief = f"{len(serious)} suspected (limit 0)"
        detail = f"the worst in {spans(years)} is in {serious[0].text}"
    elif outliers:
        brief = "none recent and large"
        detail = (
            f"the Suspects table lists {counted(len(outliers), 'outlier')}, but none in "
            f"{spans(years)} affects over {LEAST_AT_STAKE:.0%} of its year's catch."
        )
    says = "No typing error is suspected", "Typing errors are suspected"
    return check_limit(len(serious), 0, says, detail, "", "suspects", brief)


def _unused_data(analysis: Analysis) -> Finding:
    if not analysis.read(fleets_used) or not analysis.read(has_history):
        raise NoData("There is no survey or fleet to use.")
    found = [*not_fitted(analysis), *unused(analysis)]
    says = "All survey data are used", "Survey data are not used"
    if not found:
        detail = "the method uses all the survey data that are switched on."
        return check_limit(0, 0, says, detail, "", "", "none")
    detail = found[0].text
    if others := len({each.table for each in found}) - 1:
        detail += f" Values are also left out of {counted(others, 'more table')}."
    count = sum(each.values for each in found)
    brief = f"{counted(count, 'value')} unused"
    return check_limit(count, 0, says, detail, "", found[0].table, brief)


def _as_given(found: Finding) -> tuple[str, str]:
    return found.brief, found.brief


def _convergence_words(found: Finding) -> tuple[str, str]:
    """The value is the largest gradient, unless the method words it as something else."""
    outcome = "reached" if found.holds else "not reached"
    if math.isnan(found.value):
        return outcome, outcome
    value = found.brief or f"gradient {rounded(found.value, 2)}"
    limited = value if math.isnan(found.limit) else f"{value} (limit {rounded(found.limit)})"
    brief = limited if len(limited) <= 27 else value
    return f"{outcome}, {limited}", brief if found.holds else outcome


def _terminal_f_words(found: Finding) -> tuple[str, str]:
    brief = f"{found.value:.0%} assumed (limit {found.limit:.0%})"
    return f"estimated, {brief}" if found.holds else brief, brief


def _rho_words(found: Finding) -> tuple[str, str]:
    return f"Mohn's rho {found.value:+.2f} (limits {_RHO_LIMITS})", found.brief


def _difference_words(found: Finding) -> tuple[str, str]:
    size = f"{'within' if found.holds else 'off by'} {_whole_percent(found.value)}"
    brief = f"{size} (limit {found.limit:.0%})"
    return brief, brief


@dataclass(frozen=True)
class Check:
    title: str
    run: Stage[Finding]
    words: Callable[[Finding], tuple[str, str]] = _as_given
    """Gives the summary and the brief of a finding."""


_CHECKS = {
    "convergence": Check("Convergence", soundness.convergence, _convergence_words),
    "stock size": Check("Precision of SSB", soundness.stock_size),
    "terminal guess": Check("Terminal F", _terminal_f, _terminal_f_words),
    "retrospective": Check("Retrospective bias", _retrospective, _rho_words),
    "surveys agree": Check("Leave-one-out", _leave_one_out),
    "dome": Check("Cryptic biomass", soundness.cryptic_biomass),
    "landings": Check("Sum of products", _sum_of_products),
    "suspect cells": Check("Typing errors", _typing_errors),
    "unused data": Check("Unused survey data", _unused_data),
}
_TITLES_OF_METHODS_CHECKS = {
    "given catch": "Catch from N and F",
    "given cohorts": "Cohort survival",
}


def checks(analysis: Analysis) -> Mapping[str, Check]:
    """Return the common checks and the method's own, by their row labels in the verdict table."""
    return _CHECKS | {
        name: Check(_TITLES_OF_METHODS_CHECKS.get(name, capital(name)), run, _difference_words)
        for name, run in analysis.read(method_of).checks.items()
    }


def finding(analysis: Analysis, name: str) -> VerdictLine:
    """Make one check. If it cannot be made, the line says why."""
    check = checks(analysis)[name]
    title = check.title
    try:
        with np.errstate(all="ignore"):
            found = check.run(analysis)
            if check.run is soundness.stock_size:
                title = f"Precision of {size_words(analysis)}"
    except StockError as error:
        found = Finding(None, NOT_CHECKED, str(error))
    words = ("not checked", "not checked") if found.holds is None else check.words(found)
    return VerdictLine(
        found.holds, title, *words, found.detail, found.value, found.limit, found.evidence
    )


def folded(lines: list[VerdictLine]) -> VerdictLine:
    """Return one line that names all these checks, which were not made."""
    titles = ", ".join(each.title[0].lower() + each.title[1:] for each in lines)
    return VerdictLine(None, NOT_CHECKED, titles, counted(len(lines), "other check"))


def verdict_lines(analysis: Analysis) -> list[VerdictLine]:
    """Return the failed checks, then those that pass, and then one line for all the others."""
    lines = [finding(analysis, name) for name in checks(analysis)]
    made = [each for each in lines if each.holds is not None]
    made.sort(key=lambda each: bool(each.holds))
    skipped = [each for each in lines if each.holds is None]
    return [*made, folded(skipped)] if skipped else made
