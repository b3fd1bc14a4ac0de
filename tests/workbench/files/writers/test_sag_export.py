"""The XML for ICES's Standard Graphs. Its field names are those of icesSAG 1.6.5."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from yearclass.workbench import Assessment, StockError, open_stock

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

POINTS = {"framework": "ices", "fmsy": 0.3, "btrigger": 2e4, "blim": 1e4, "futures": 20}


def read(path):
    root = ElementTree.parse(path).getroot()
    assert root.tag == "Assessment"
    info = {each.tag: each.text for each in root if each.tag != "Fish_Data"}
    rows = [{each.tag: float(each.text) for each in row} for row in root.iter("Fish_Data")]
    return info, pd.DataFrame(rows).set_index("Year")


def test_the_file_has_the_estimates_and_only_the_catches_that_were_observed():
    stock = open_stock("shelf").with_settings(**POINTS, interim_catch=5000)
    run = Assessment(stock.with_cells("catch", {(3, 2000): np.nan}))
    with pytest.warns(UserWarning, match="Catches is empty in 2000"):
        run.export("out.xml", stock_code="cod.27.x", contact="<a&b>\x00@example.org")
    (info, fish), summary = read("out.xml"), run.table("summary")
    assert (info["StockCode"], info["ContactPerson"]) == ("cod.27.x", "<a&b>\ufffd@example.org")
    names = "AssessmentYear", "FMSY", "MSYBtrigger", "Blim", "Fage", "ModelName"
    assert [info[name] for name in names] == ["2025", "0.3", "20000", "10000", "3-6", "SAM"]
    assert fish.StockSize.to_numpy() == pytest.approx(summary.ssb.to_numpy())
    assert ((fish.Low_StockSize < fish.StockSize) & (fish.StockSize < fish.High_StockSize)).all()
    assert fish.index[fish.Catches.isna()].tolist() == [2000, 2025]
    assert fish.index[fish.FishingPressure.isna()].tolist() == [2025]
    assert fish.CustomSeries1.dropna().to_dict() == {2000: pytest.approx(summary["yield"][2000])}
    observed = (stock.tables["catch"].column(2024) * stock.tables["weights"].column(2024)).sum()
    assert fish.Catches[2024] == pytest.approx(observed, rel=1e-3)
    assert fish.Landings[2024] + fish.Discards[2024] == pytest.approx(fish.Catches[2024])


def test_the_command_line_says_what_to_fill_in_and_gives_recruits_in_thousands(cli):
    settings = {"framework": "ices", "number_unit": "millions", "weight_unit": "g"}
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    code, _, errors = cli("export", "simulated", "out.xml", "--contact", "a@example.org", *flags)
    assert code == 0
    assert "Fill in StockCode" in errors
    (info, fish), run = (
        read("out.xml"),
        Assessment(open_stock("simulated").with_settings(**settings)),
    )
    assert (info["StockCode"], info["RecruitmentUnits"]) == (None, "NE3")
    recruits = np.r_[run.table("summary").recruits, run.table("projection").recruits.iloc[0]]
    assert fish.Recruitment.to_numpy() == pytest.approx(1000 * recruits)
    assert float(info["AssessmentYear"]) == fish.index[-1]


def test_the_app_asks_for_the_stock_code_and_the_contact(start):
    terminal = start("goa-perch").press("E", "g").type("reb.27.x", "enter").press("enter", "enter")
    (path,) = Path().glob("*-sag.xml")
    assert read(path)[0]["StockCode"] == "reb.27.x"
    assert "Fill in ContactPerson" in terminal.text


def test_what_cannot_be_written_is_refused():
    with pytest.raises(StockError, match="catch"):
        Assessment(open_stock("bering-cod")).export("out.xml")
    with pytest.raises(StockError, match="only for ICES's Standard Graphs"):
        Assessment(open_stock("goa-perch")).export("out.xlsx", stock_code="reb.27.x")
    assert not list(Path().iterdir())
