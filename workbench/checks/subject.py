"""The settings, tables and charts of the diagnostics."""

from yearclass.workbench.checks import cell_charts, cell_tables, posterior, run_charts, run_tables
from yearclass.workbench.checks.settings import DIAGNOSTICS
from yearclass.workbench.checks.source_check import SOURCE_CHECK
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.core.subject import Subject

CHECKS = Subject(
    sections=(DIAGNOSTICS,),
    tables=(VERDICT, *cell_tables.RESULTS, *run_tables.RESULTS, *posterior.RESULTS, SOURCE_CHECK),
    charts=(*cell_charts.CHARTS, *run_charts.CHARTS),
)
