"""The table that holds the inputs against one another."""

from yearclass.engine.arrays import ratio
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.biology import sum_of_products
from yearclass.workbench.data.window import window


def _sum_of_products(analysis: Analysis) -> Sheet:
    landings, products, without_discards = sum_of_products(analysis)
    heading = Heading("Catch x weights", "t", "Catch at age times its weights, over all ages")
    if without_discards:
        heading = Heading("Landed x weights", "t", "Landed numbers at age times their weights")
    columns = {
        "landings": (landings, Heading("Landings", "t", "As given in the Fishery table")),
        "products": (products, heading),
        "ratio": (
            ratio(products, landings),
            Heading("Ratio", "", "Near 1 if the tables and their units agree"),
        ),
    }
    return sheet_of("year", window(analysis).years, columns)


SUM_OF_PRODUCTS = Result(
    "sum-of-products",
    "Landings check",
    "Catch times weights, against the landings",
    _sum_of_products,
)
