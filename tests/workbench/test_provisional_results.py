"""A preview may cut corners, and no patient one inherits them."""

from made_up import made_up

from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.methods.settings import SEED, TERMINAL_F

STOCK = made_up()


@stage
def rough(analysis):
    if analysis.preview:
        analysis.provisional("Making sure")
    return [analysis[SEED], "rough" if analysis.preview else "sure"]


@stage
def built_on_it(analysis):
    return [*rough(analysis)]


@stage
def exact(analysis):
    return [analysis[SEED]]


def test_what_rests_on_a_provisional_result_is_redone_and_the_rest_is_not():
    quick = Analysis(STOCK, preview=True)
    assert (built_on_it(quick), quick.pending) == ([1, "rough"], "Making sure")
    kept, patient = exact(quick), Analysis(STOCK, reuse=quick)
    assert (built_on_it(patient), patient.pending) == ([1, "sure"], "")
    assert exact(patient) is kept


def test_a_preview_reuses_either_kind_and_knows_which():
    for preview, pending in ((True, "Making sure"), (False, "")):
        first = Analysis(STOCK, preview=preview)
        value, second = built_on_it(first), Analysis(STOCK, reuse=first, preview=True)
        assert built_on_it(second) is value
        assert second.pending == pending


def test_a_confirmed_result_is_never_shown_with_what_rested_on_the_rough_one():
    quick = Analysis(STOCK, preview=True)
    built_on_it(quick)
    halfway = Analysis(STOCK, reuse=quick)
    rough(halfway)
    assert built_on_it(Analysis(STOCK, reuse=halfway, preview=True)) == [1, "sure"]


def test_a_provisional_result_is_not_borrowed():
    quick, patient = Analysis(STOCK, preview=True), Analysis(STOCK)
    rough(quick)
    patient.borrow_from(quick)
    assert rough(patient) == [1, "sure"]


def test_a_provisional_refusal_is_not_final():
    @stage
    def picky(analysis):
        if rough(analysis)[1] == "rough":
            raise NoData("Not yet.")
        return "fine"

    quick = Analysis(STOCK, preview=True)
    assert optional(picky, quick) is None
    assert picky(Analysis(STOCK, reuse=quick)) == "fine"


def test_a_variant_s_provisional_result_makes_the_stage_that_used_it_provisional():
    @stage
    def of_variant(analysis):
        return rough(analysis.warm_started_run("other", STOCK.with_settings(seed=2)))

    quick = Analysis(STOCK, preview=True)
    assert (of_variant(quick), quick.pending) == ([2, "rough"], "Making sure")
    assert of_variant(Analysis(STOCK, reuse=quick)) == [2, "sure"]


@stage
def started(analysis):
    return [analysis[SEED], analysis.from_parent(exact)]


def test_what_starts_from_a_parent_follows_that_parent_alone():
    other, first = STOCK.with_settings(seed=9), Analysis(STOCK)
    value = started(first.warm_started_run("other", other))
    assert value == [9, [1]]
    alike = Analysis(STOCK.with_settings(**{TERMINAL_F.key: 0.5}), reuse=first)
    assert started(alike.warm_started_run("other", other)) is value
    edited = Analysis(STOCK.with_settings(seed=2), reuse=alike)
    assert started(edited.warm_started_run("other", other)) == [9, [2]]


def test_a_variant_takes_its_parent_s_own_result_but_not_that_of_an_earlier_stock():
    other = STOCK.with_settings(seed=9)
    earlier = Analysis(other)
    assert started(earlier) == [9, None]
    now = Analysis(STOCK, reuse=earlier)
    assert started(now.warm_started_run("other", other)) == [9, [1]]
    assert started(now) is started(
        now.warm_started_run("same", STOCK.with_settings(terminal_f=0.5))
    )
