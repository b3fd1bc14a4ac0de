"""What the comparison of scenarios offers."""

from yearclass.workbench.compare import charts, tables
from yearclass.workbench.core.subject import Subject

COMPARE = Subject(tables=tables.RESULTS, charts=charts.CHARTS)
