"""The one list of subjects and methods, and everything in them by name."""

from yearclass.workbench.core.stock import Declared, Stock
from yearclass.workbench.inputs.catalogue import find_input, main_table_of, years_table_of
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.settings.fleets import fleet_of

Stock.declared = Declared(
    setting=find_setting,
    input=find_input,
    main_table=main_table_of,
    years_table=years_table_of,
    fleet_of=fleet_of,
)
