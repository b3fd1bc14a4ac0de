"""The settings, tables and charts of scenarios, the what-if grid, methods and the bridge."""

from yearclass.workbench.compare import charts, methods, tables
from yearclass.workbench.compare.bridge import charts as bridge_charts
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.compare.what_if import charts as what_if_charts
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.subject import Subject

COMPARE = Subject(
    sections=(WHAT_IF_FORM,),
    tables=(*tables.RESULTS, WHAT_IF, *bridge.RESULTS, methods.METHODS),
    charts=(*charts.CHARTS, *what_if_charts.CHARTS, *bridge_charts.CHARTS, *methods.CHARTS),
)
