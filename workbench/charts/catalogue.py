"""Every chart by name."""

from yearclass.workbench.charts import history

CHARTS = {chart.name: chart for chart in history.CHARTS}
