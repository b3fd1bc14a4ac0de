"""The settings, inputs and results of the data subject."""

from yearclass.workbench.core.stock import GearRules, Stock
from yearclass.workbench.core.subject import Subject
from yearclass.workbench.data.gear_notes import side_effects
from yearclass.workbench.data.gear_totals import balanced
from yearclass.workbench.data.gears import gear_of
from yearclass.workbench.data.inputs import INPUTS
from yearclass.workbench.data.settings import UNITS
from yearclass.workbench.data.tables import SUM_OF_PRODUCTS

DATA = Subject(sections=(UNITS,), inputs=INPUTS, tables=(SUM_OF_PRODUCTS,))

Stock.gear_rules = GearRules(gear_of, balanced, side_effects)
