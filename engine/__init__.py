"""The mathematics of stock assessment: numpy arrays in, frozen results out."""

from yearclass.engine.cohort.backward import cohort_analysis
from yearclass.engine.cohort.murphy import murphy_analysis
from yearclass.engine.cohort.selectivity import derive_selectivity
from yearclass.engine.cohort.terminal import PlusGroup, RatioToYounger, RecentMean
from yearclass.engine.errors import CellError
from yearclass.engine.reconstruction import Reconstruction

__all__ = [
    "CellError",
    "PlusGroup",
    "RatioToYounger",
    "RecentMean",
    "Reconstruction",
    "cohort_analysis",
    "derive_selectivity",
    "murphy_analysis",
]
