"""The settings, inputs, tables and charts of the Biology page."""

from yearclass.workbench.biology import charts, settings, tables
from yearclass.workbench.biology.building import charts as built_charts
from yearclass.workbench.biology.building import inputs
from yearclass.workbench.biology.building import settings as building
from yearclass.workbench.biology.building import tables as built
from yearclass.workbench.core.subject import Subject

BIOLOGY = Subject(
    sections=(
        *(settings.AGE_COMPOSITION, settings.LIFE_TABLE_FORM, settings.CATCH_CURVES_FORM),
        *(building.CATCH_FORM, building.GROWTH_FORM, building.MATURITY_FORM, building.AGES_FORM),
    ),
    inputs=inputs.INPUTS,
    tables=(*tables.RESULTS, *built.RESULTS),
    charts=(*charts.CHARTS, *built_charts.CHARTS),
)
