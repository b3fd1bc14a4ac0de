"""What every framework must do."""

import pickle
import subprocess
import sys

import pytest

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.headline import forecast_figures
from yearclass.workbench.compare.bridge.run import bridge
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.core.wording import amount

STOCK = open_stock("goa-perch").with_settings(futures=20)
ICES = STOCK.with_settings(framework="ices", fmsy=0.1, btrigger=1e6, blim=1000)


@pytest.mark.parametrize(
    ("stock", "written"),
    [(STOCK, lambda catch: amount(catch, "t")), (ICES, "{:,.0f} t".format)],
    ids=["depletion", "ices"],
)
def test_the_headline_the_report_and_the_bridge_show_one_advice(stock, written):
    analysis = Analysis(stock, since=Earlier("old", stock.with_settings(m=0.1)))
    advice = framework_of(stock).advice(analysis)
    planned = Assessment(stock).table("projection").loc[advice.year]
    assert (advice.catch, advice.f) == pytest.approx((planned.catch, planned.f))
    assert [each.value for each in forecast_figures(analysis)[:2]] == [advice.catch, advice.f]
    assert bridge(analysis).new.values["catch"] == advice.catch
    assert written(advice.catch) in framework_of(stock).statement(analysis)


def test_a_stock_works_in_a_process_that_has_imported_nothing():
    code = (
        "import pickle, sys\n"
        "stock = pickle.load(sys.stdin.buffer)\n"
        "print(stock.with_settings(rule=None).setting('rule'), callable(stock.replace_table))"
    )
    run = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(ICES), capture_output=True
    )
    assert run.stdout.split() == [b"ices", b"True"], run.stderr
