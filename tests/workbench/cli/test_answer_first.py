import re
from pathlib import Path

from yearclass.workbench import Assessment, open_stock


def test_assumptions_are_counted_unless_asked_for(cli):
    _, out, brief = cli("table", "goa-perch", "summary")
    _, same, full = cli("table", "goa-perch", "summary", "--verbose")
    assert out == same
    assert brief == f"{full.count('assumption: ')} assumptions: see --verbose.\n"


def test_warnings_come_before_the_count_and_survive_a_refusal(cli):
    Path("catch.csv").write_text("age,2000,2001\n1,5,6\n2,7,8\n")
    code, _, errors = cli("table", "catch.csv", "nothing", "--set", "qage=1")
    assert code == 1
    assert errors.startswith("warning: qage has no effect")
    assert errors.splitlines()[-1].startswith("yearclass: ")


def test_an_import_says_all_that_it_assumed(cli):
    Path("catch.csv").write_text("age,2000,2001\n1,5,6\n2,7,8\n")
    assert "assumption: m is not given" in cli("import", "catch.csv", "stock")[2]


def test_run_gives_the_latest_years_and_the_options_with_whole_numbers(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    out = cli("run", "goa-perch")[1]
    assert re.findall(r"^(19\d\d) ", out, re.M) == ["1975", "1976", "1977", "1978", "1979"]
    ssb = Assessment(open_stock("goa-perch")).table("catch-options").loc["zero", "next_ssb"]
    assert re.search(rf"^F = 0 +0.000 +0.00 +{ssb / 1000:.2f} ", out, re.M)
    full = cli("run", "goa-perch", "--verbose")[1]
    assert "\n1963 " in full
    assert not re.search(r"…|\w_\w", out + full)


def test_run_gives_the_ices_options_with_the_sign_of_each_change(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    points = ("framework=ices", "blim=62900", "btrigger=70800", "fmsy=0.347")
    code, out, _ = cli("run", "shelf", *(f"--set={each}" for each in points))
    assert code == 0
    assert re.search(r"^MSY approach +0\.35 .* \+[\d.]+%", out, re.M)
    assert re.search(r"^F = 0 .* -100%", out, re.M)
