"""The bridge: its speed on North Sea cod, and how often it names a planted cause first."""

from collections.abc import Iterator
from functools import partial

from bench_sam import SAM, cold
from ratios import Ratio, milliseconds
from updates import PLANTED, a_year_ago, scaled, slip_in_a_catch

from yearclass.sample_data.shelf_simulator import simulate
from yearclass.workbench import open_stock
from yearclass.workbench.compare.bridge import run, words
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.methods.sam.model import model

COD = SAM.parent / "files" / "cod-northsea-sam"
STOCKS = 20


def _ten_steps() -> Iterator[Ratio]:
    new = open_stock(COD).with_settings(method="sam")
    old = scaled(a_year_ago(new), "catch", 0.9, years=[2012, 2013])
    old = scaled(scaled(old, "m", 0.95), "weights", 1.04, years=[2013])
    for fleet in new.fleets:
        old = scaled(old, f"index-{fleet}", 0.9, years=[2012, 2013])
    new, since = new.with_settings(average_years=5, recruit_years=15), Earlier("old", old)
    ends = Analysis(new, since=since)
    for end in (ends, run.earlier_analysis(ends)):
        run.advice(end)

    def run_stage(stage, known: Analysis | None = None) -> None:
        found = stage(Analysis(new, reuse=known, since=since))
        assert len(getattr(found, "results", found)) == 10

    fit, in_turn, with_alone, from_nothing = milliseconds(
        partial(cold, model(ends)),
        partial(run_stage, run.bridge, ends),
        partial(run_stage, run.each_alone, ends),
        partial(run_stage, run.each_alone),
    )
    yield Ratio("ten steps, both ends known", in_turn, "a cold fit", fit, "ms", most=5)
    yield Ratio("  with each change alone", with_alone, "a cold fit", fit, "ms", most=5)
    yield Ratio("  and both ends too", from_nothing, "a cold fit", fit, "ms", most=5)


def _named_first(method: str, cause: str, plant, what: str = "") -> Ratio:
    named = 0
    for seed in range(STOCKS):
        stock = simulate(seed)[0].with_settings(method=method)
        old, new = plant(a_year_ago(stock), stock)
        found = run.bridge(Analysis(new, since=Earlier("old", old)))
        named += words.causes(found, "ssb", "mean_f")[0].step.name == cause
    return Ratio(f"{method} names {cause}{what} first", named, "all", STOCKS, "updates", least=1)


def measure() -> Iterator[Ratio]:
    if COD.is_dir():
        yield from _ten_steps()
    for method in ("xsa", "sam"):
        yield from (_named_first(method, *each) for each in PLANTED.items())
        old_error = partial(slip_in_a_catch, 3)
        yield _named_first(method, "revised catch", old_error, ", three years back,")
