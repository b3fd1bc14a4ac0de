"""The settings, inputs and results of the data subject."""

from yearclass.workbench.core.subject import Subject
from yearclass.workbench.data.inputs import INPUTS
from yearclass.workbench.data.settings import UNITS
from yearclass.workbench.data.tables import SUM_OF_PRODUCTS

DATA = Subject(sections=(UNITS,), inputs=INPUTS, tables=(SUM_OF_PRODUCTS,))
