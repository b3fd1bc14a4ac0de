"""The table that holds the inputs against one another."""

from yearclass.engine.arrays import ratio
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.biology import sum_of_products
from yearclass.workbench.data.window import window


def _sum_of_products(analysis: Analysis) -> Sheet:
    landings, products = sum_of_products(analysis)
    columns = {
        "landings": (landings, "As given in the Fishery table (t)"),
        "products": (products, "Catch at age times its weights, over all ages (t)"),
        "ratio": (ratio(products, landings), "Near 1 if the tables and their units agree"),
    }
    return sheet_of("year", window(analysis).years, columns)


SUM_OF_PRODUCTS = Result(
    "sum-of-products", "SOP", "Catch times weights, against the landings", _sum_of_products
)
