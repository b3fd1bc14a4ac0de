"""Settings of the what-if grid. They say what to look at, and change no other result."""

from yearclass.workbench.compare.what_if.axis_text import AxisText
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section

ROWS: Setting[str] = Setting(
    "what_if_rows",
    "Rows",
    AxisText(),
    "catch",
    'What varies down the rows, such as "catch 20000 30000" or "f 0.1..0.5". W lists the choices.',
)
COLUMNS: Setting[str] = Setting(
    "what_if_columns",
    "Columns",
    AxisText(),
    "m",
    'What varies across the columns, such as "m 0.1 0.15 0.2" or "weights x0.9 x1.1". '
    "W lists the choices.",
)
SHOWS: Setting[str] = Setting(
    "what_if_shows",
    "Cells show",
    Choice(
        {
            "risk": "the probability that the stock is below the threshold",
            "catch": "the catch in the advice year",
            "ssb": "spawning biomass in the last year of the forecast",
            "f": "F in the advice year",
        },
        {"ssb": "SSB", "f": "F"},
    ),
    "risk",
    "What the cells of the what-if grid show.",
)
WHAT_IF_FORM = Section("What if", (ROWS, COLUMNS, SHOWS))
