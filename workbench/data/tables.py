"""The sum-of-products (SOP) check of the catch at age against the landings."""

from yearclass.engine.arrays import ratio
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.biology import sum_of_products
from yearclass.workbench.data.window import window


def _sum_of_products(analysis: Analysis) -> Sheet:
    landings, products, without_discards = sum_of_products(analysis)
    heading = Heading("SOP", "t", "Sum of products: catch numbers times weights, summed over ages")
    if without_discards:
        heading = Heading("Landed SOP", "t", "Sum of products of landed numbers and weights at age")
    columns = {
        "landings": (landings, Heading("Landings", "t", "Landings as given in the Fishery table")),
        "products": (products, heading),
        "ratio": (
            ratio(products, landings),
            Heading("Ratio", "", "SOP divided by landings: near 1 if the tables and units agree"),
        ),
    }
    return sheet_of("year", window(analysis).years, columns)


SUM_OF_PRODUCTS = Result(
    "sum-of-products",
    "Sum of products",
    "Sum of products (SOP): catch times weight at age, compared with the landings",
    _sum_of_products,
)
