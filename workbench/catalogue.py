"""The one list of subjects and methods, and everything in them by name."""

from yearclass.workbench.core.stock import Declared, Stock
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.inputs import find_input, main_table_of, years_table_of
from yearclass.workbench.settings.catalogue import find_setting

Stock.declared = Declared(
    setting=find_setting,
    input=find_input,
    main_table=main_table_of,
    years_table=years_table_of,
    fleet_of=fleet_of,
)
