"""A small SAM folder cut from the sample shelf, and the likelihood of a stock."""

from pathlib import Path

from references import ROOT, by_age

from yearclass.workbench import Assessment

YEARS = list(range(2005, 2025))


def _rows(name, effort=""):
    path = ROOT / "sample_data" / "shelf" / f"{name}.csv"
    return "".join(f"{effort}{' '.join(map(str, row))}\n" for row in by_age(path)[YEARS].T.values)


def data(rows, layout=2, ages="1 8"):
    return f"Title\n1 2\n2005 2024\n{ages}\n{layout}\n{rows}\n"


def fleet(name, ages, rows):
    return f"{name}\n2005 2024\n1 1 0.1 0.2\n{ages}\n{rows}"


def surveys(*fleets):
    return f"Surveys\n{100 + len(fleets)}\n" + "".join(fleets)


def write_folder(config=None, **changes):
    """The catch has ages 1-8, Winter 1-6 and Eggs none. `config` has each key's text."""
    eggs = "".join(f"1 {50 + 3 * at + 9 * (at % 3)}\n" for at in range(len(YEARS)))
    files = {
        "cn": data(_rows("catch"), 1),
        "cw": data("0.5 1 2 3 4 5 6 8"),
        "sw": data("0.2 0.8 2 3 4 5 6 8"),
        "nm": data("0.6 0.4 0.3 0.2 0.2 0.2 0.2 0.2"),
        "mo": data("0 0.2 0.6 0.9 1 1 1 1"),
        "survey": surveys(
            fleet("Winter", "1 6", _rows("index-winter", "1 ")), fleet("Eggs", "-1 -1", eggs)
        ),
    }
    Path("run").mkdir(exist_ok=True)
    for name, text in (files | changes).items():
        Path("run", f"{name}.dat").write_text(text)
    if config is not None:
        keys = {"fbarRange": "3 6"} | config
        text = "".join(f"${key}\n# A remark\n{rows}\n\n" for key, rows in keys.items())
        Path("run/model.cfg").write_text(text)
    return Path("run")


def matrix(*rows, width=8):
    """For the three fleets, with -1 wherever nothing is given."""
    whole = [(row.split() + ["-1"] * width)[:width] for row in (*rows, "", "", "")[:3]]
    return "\n".join(map(" ".join, whole))


def objective(stock):
    return Assessment(stock.with_settings(method="sam")).table("fit").loc["objective", "value"]
