"""Other programs' files that are recognised, but not read."""

import re
from pathlib import Path

from yearclass.workbench.core.problems import StockError

_SIGNS = {
    "a file of Stock Synthesis": r"\A\s*#\s*V3\.\d\d|Stock[ _]Synthesis|^#_?\s*(SS_|SS3|styr\b)"
    r"|#_\s*(styr|StartYr)\b",
    "ASAP's report": r"\A\s*Age Structured Assessment Program"
    r"|\A.{0,200}structure\(\s*list\(.{0,500}ASAP",
    "a file of SMS": r"\A\s*#\s*sms\.dat|test\.output.{1,3000}first\.year\.model"
    r"|\A\s*Year\s+Quarter\s+Species\.n\s+Age\b",
}


def program_of(path: Path, start: str) -> str:
    """Return what a file is, by its first lines, if it is another program's that is not read."""
    if path.suffix.lower() in (".r", ".rmd", ".qmd", ".md", ".bib", ".html", ".csv", ".py"):
        return ""  # Scripts and notes may name any program.
    flags = re.IGNORECASE | re.MULTILINE | re.DOTALL
    return next((what for what, sign in _SIGNS.items() if re.search(sign, start[:4000], flags)), "")


def refusal(name: str, what: str) -> StockError:
    return StockError(
        f"{name} is {what}, which yearclass does not read. To forecast from its result, save "
        "these tables by age and year in one folder: catch.csv, weights.csv, maturity.csv, m.csv, "
        "given-numbers.csv (N at the start of the year) and given-f.csv. Then open the folder "
        "with --set method=given."
    )
