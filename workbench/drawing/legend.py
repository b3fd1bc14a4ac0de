"""The entries of a chart's legend, in the order in which they are given room."""

from yearclass.workbench.core.chart import Chart, legend


def legend_entries(chart: Chart) -> list[tuple[str, str]]:
    """Return each label and its ink. The shading comes first, as nothing else explains it."""
    return sorted(legend(chart), key=lambda entry: entry[1] not in ("guessed", "assumed-bars"))
