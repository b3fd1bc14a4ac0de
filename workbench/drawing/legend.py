"""The entries of a chart's legend, in the order in which they are given room."""

from yearclass.workbench.core.chart import Chart, legend


def legend_entries(chart: Chart) -> list[tuple[str, str]]:
    """Return each label and its ink. The shading comes first, as nothing else explains it."""
    shading = "depends on terminal F" if chart.guess_word == "guess" else chart.guess_word
    others = [(label, ink) for label, ink in legend(chart) if ink != "guessed"]
    return [(shading, "guessed"), *others] if chart.guessed else others
