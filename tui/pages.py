"""The pages. Each names its tables, its form and its charts."""

from collections.abc import Callable
from dataclasses import dataclass

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.results.headline import Figure, history_figures


@dataclass(frozen=True)
class Page:
    title: str
    tabs: tuple[str, ...]
    """The tables with a tab of their own. Any other can be picked by name."""
    sections: tuple[str, ...]
    charts: tuple[str, ...]
    """In order of importance: a larger terminal shows more of them."""
    figures: Callable[[Analysis], list[Figure]]


PAGES = (
    Page(
        "History",
        tabs=(
            *("catch", "weights", "maturity", "m", "numbers", "f", "biomass", "ssb", "summary"),
            *("production", "sensitivity", "projection"),
        ),
        sections=(
            "Analysis",
            "Starting the cohorts",
            "Forecast",
            "Summaries",
            "Sensitivity",
            "Units",
        ),
        charts=(
            *("biomass", "mean-f", "recruitment", "ssb", "catch", "cohort", "f-at-age"),
            *("range", "production"),
        ),
        figures=history_figures,
    ),
)
