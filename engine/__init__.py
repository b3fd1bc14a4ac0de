"""The mathematics of stock assessment: numpy arrays in, frozen results out."""

from yearclass.engine.biology.ageing import ages_from_key, fit_mixture
from yearclass.engine.biology.growth import (
    GrowthCurve,
    LengthWeight,
    fit_growth,
    fit_length_weight,
    logistic_maturity,
)
from yearclass.engine.biology.landings import (
    catch_from_landings,
    catch_per_effort,
    fill_compositions,
)
from yearclass.engine.biology.mortality import catch_curve, m_from_longevity, z_against_effort
from yearclass.engine.cohort.backward import cohort_analysis
from yearclass.engine.cohort.murphy import murphy_analysis
from yearclass.engine.cohort.selectivity import derive_selectivity
from yearclass.engine.cohort.terminal import PlusGroup, RatioToYounger, RecentMean
from yearclass.engine.errors import CellError
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.engine.tuning.adapt import adapt
from yearclass.engine.tuning.indices import AbundanceIndex
from yearclass.engine.tuning.xsa import XsaOptions, xsa

__all__ = [
    "AbundanceIndex",
    "CellError",
    "GrowthCurve",
    "LengthWeight",
    "PlusGroup",
    "RatioToYounger",
    "RecentMean",
    "Reconstruction",
    "XsaOptions",
    "adapt",
    "ages_from_key",
    "catch_curve",
    "catch_from_landings",
    "catch_per_effort",
    "cohort_analysis",
    "derive_selectivity",
    "fill_compositions",
    "fit_growth",
    "fit_length_weight",
    "fit_mixture",
    "logistic_maturity",
    "m_from_longevity",
    "mohns_rho",
    "murphy_analysis",
    "xsa",
    "z_against_effort",
]
