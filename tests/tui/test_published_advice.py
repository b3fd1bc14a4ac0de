"""Working groups' published advice, reached by keyboard from their own files."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PUBLIC, needs_public_data

from yearclass.workbench import Assessment

pytestmark = needs_public_data
FOLDER = PUBLIC / "assessments"
MOST_KEYS = 120
NAMED = {"⏎": "enter", "⇥": "tab", "↓": "down"}
SOLE = "i⏎o⇥4289.238⏎9152⏎↓.2 .2736 .057913⏎↓-5⏎↓5⏎.555643⏎"
CELTIC = (
    "si⏎o⇥15817⏎14467⏎↓15% 30% .23 .18 .17 .14 .6 .94⏎+↓496445⏎↓↓↓+↓↓.2941⏎p↓↓54000⏎.26⏎.37⏎.61⏎"
)
NORWEGIAN = "umill⏎i⏎o⇥446928⏎mweighting⏎+p↓↓↓↓↓↓↓↓+↓.14⏎3184000⏎2500000⏎.05⏎"


def options_after(start, path, keys):
    assert len(keys) <= MOST_KEYS
    terminal = start(str(FOLDER / path), review=True)
    # Each Enter waits for the screen, as a person would.
    for burst in keys.replace("⏎", "⏎\n").splitlines():
        terminal.press(*(NAMED.get(key, key) for key in burst))
    return terminal, Assessment(terminal.desk.stock).table("catch-options")


def test_north_sea_sole(start):
    terminal, ours = options_after(start, "sole-northsea-2023/aap.rda", SOLE)
    published = pd.read_csv(FOLDER / "sole-northsea-2023/published-options.csv", index_col=0)
    rows = {
        "advice": "advice",
        "Fmsy": "Fmsy",
        "lFmsy": "Fmsy lower",
        "uFmsy": "Fmsy upper",
        "lFmsyadvice": "F = 0.057913",
        "F0": "zero",
        "Fpa": "Fpa",
        "F05noAR": "F = 0.2736",
        "Flim": "Flim",
        "Blim": "SSB = Blim",
        "lastF": "status quo F",
        "Fmp": "F = 0.2",
        "rotac": "last catch",
    }
    found, wanted = ours.loc[list(rows.values())], published.loc[list(rows)]
    assert_allclose(found[["catch", "next_ssb"]], wanted.iloc[:, [0, 2]], rtol=1e-4, atol=1e-3)
    assert_allclose(found.f, wanted.F2024, rtol=1e-4, atol=1e-7)
    # The group's solver stops at no fishing for an SSB that is out of reach.
    assert (published.drop(list(rows)).catch2024 < 1e-6).all()
    assert ours.catch[["SSB = Bpa", "SSB = Btrigger"]].isna().all()
    assert terminal.headline.startswith("Advice 2024 3,028 t")


def test_celtic_sea_herring(start):
    _, ours = options_after(start, "herring-celtic-2017/data", CELTIC)
    published = pd.read_csv(FOLDER / "herring-celtic-2017/published-options.csv")
    rows = ["zero", "TAC -15%", "last catch", "TAC +15%", "TAC +30%", "TAC -30%", "Fmsy"]
    rows += ["F = 0.23", "Fpa", "Flim", *(f"F = {f}" for f in (0.18, 0.17, 0.14, 0.6, 0.94))]
    found = ours.loc[rows, ["f", "catch", "ssb", "next_ssb"]]
    assert_allclose(found, published.iloc[:, -4:], rtol=1e-4)
    assert ours.f["advice"] == pytest.approx(0.26 * published["SSB (2017)"][0] / 54000, rel=1e-4)


def test_norwegian_spring_spawning_herring(start):
    terminal, ours = options_after(start, "herring-norwegian-2024/forecast_2024.Rda", NORWEGIAN)
    assert_allclose(ours.loc["advice", ["catch", "f"]].astype(float), [401_794, 0.10696], rtol=5e-3)
    assert "Management plan" in terminal.screen
