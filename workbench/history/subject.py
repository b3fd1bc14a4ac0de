"""The settings, tables and charts that summarise a reconstruction."""

from yearclass.workbench.core.subject import Subject
from yearclass.workbench.history import charts, settings, tables_by_age, tables_by_year

HISTORY = Subject(
    sections=(settings.SUMMARIES, settings.GRID),
    tables=(*tables_by_age.RESULTS, *tables_by_year.RESULTS),
    charts=charts.CHARTS,
)
