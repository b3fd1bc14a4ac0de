"""The input tables that growth is built from."""

from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByColumn, Column

INPUTS = (
    ByColumn(
        "size-at-age",
        "Size at age",
        "Mean length and weight at age, for fitting the growth curves",
        "age",
        lambda stock: stock.ages,
        {
            "length": Column(Number(0, 1e5), Heading("Length", "cm", "Mean length")),
            "weight": Column(Number(0, 1e9), Heading("Weight", "g", "Mean weight")),
        },
        measured=True,
        skips_rows=True,
    ),
    ByColumn(
        "growth-curves",
        "Growth curves",
        "Von Bertalanffy and length-weight parameters. Each holds until a later year has one",
        "year",
        lambda stock: stock.years,
        {
            "l_inf": Column(
                Number(0, 1e5, above_low=True),
                Heading("L infinity", "", "The asymptotic length, which fish grow towards"),
            ),
            "k": Column(
                Number(0, 20, above_low=True, step=0.01),
                Heading("K", "", "The von Bertalanffy growth coefficient (per year)"),
            ),
            "t0": Column(
                Number(-100, 100, step=0.1),
                Heading("t0", "", "The age at which length would be zero"),
            ),
            "alpha": Column(
                Number(0, 1e6, above_low=True),
                Heading("Alpha", "", "Weight in grams is alpha times length to the power beta"),
            ),
            "beta": Column(
                Number(0, 10, above_low=True, step=0.01),
                Heading("Beta", "", "The exponent of the length-weight relationship"),
            ),
        },
        sparse=True,
        skips_rows=True,
    ),
)
