"""What the comparison of scenarios offers."""

from yearclass.workbench.compare import charts, methods, tables
from yearclass.workbench.compare.bridge import charts as bridge_charts
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.core.subject import Subject

COMPARE = Subject(
    tables=(*tables.RESULTS, *bridge.RESULTS, methods.METHODS),
    charts=(*charts.CHARTS, *bridge_charts.CHARTS, *methods.CHARTS),
)
