"""Every chart by name."""

from yearclass.workbench.charts import forecast, history, targets
from yearclass.workbench.charts.chart import NamedChart

CHARTS: dict[str, NamedChart] = {
    chart.name: chart for subject in (history, forecast, targets) for chart in subject.CHARTS
}
