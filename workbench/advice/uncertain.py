"""The forecast's starting point for each of a batch of possible histories."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.recruitment import Curve
from yearclass.workbench.advice import recruitment_settings as settings
from yearclass.workbench.advice.forecast_settings import AVERAGE_YEARS, RECENT_F
from yearclass.workbench.advice.future_biology import future_biology, on_scale
from yearclass.workbench.advice.recruitment import curve
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.history.past import typed_column
from yearclass.workbench.methods.history import draws
from yearclass.workbench.methods.method import Variants


@dataclass(frozen=True)
class Starts:
    """Everything has the batch as its first axis."""

    biology: Biology
    curve: Curve
    recent_f: Array

    @property
    def unfished_ssb(self) -> Array:
        with refusals():
            return equilibrium(0, self.biology, self.curve).ssb


def starts(analysis: Analysis, variants: Variants) -> Starts:
    """What is typed, or fitted to the best history alone, is the same for all."""
    runs, recent = variants.runs, slice(-analysis[AVERAGE_YEARS], None)
    f = runs.f[..., recent].mean(axis=-1)
    level = on_scale(analysis, f.T)
    m, selectivity = (
        np.where(np.isnan(typed := typed_column(analysis, name)), own, typed)
        for name, own in (
            ("m", runs.m[..., recent].mean(axis=-1)),
            ("selectivity", f / level[:, None]),
        )
    )
    selectivity = selectivity / on_scale(analysis, selectivity.T)[:, None]
    curves, choice = curve(analysis), analysis[settings.RECRUITMENT]
    if choice in ("mean", "resample"):
        curves = Curve(
            "constant", runs.numbers[:, 0, -analysis[settings.RECRUIT_YEARS] :].mean(axis=1)
        )
    elif choice in settings.CURVES and analysis[settings.CURVE_FROM] == "model" and variants.curves:
        curves = variants.curves
    typed_f = analysis[RECENT_F]
    biology = replace(future_biology(analysis), m=m, selectivity=selectivity)
    return Starts(biology, curves, level if typed_f is None else np.full(len(f), typed_f))


@stage
def drawn_starts(analysis: Analysis) -> Starts:
    count = len(draws(analysis).runs.f)
    analysis.assume(
        f"The forecast has one future for each of {count:,} draws of the stock's history."
    )
    return starts(analysis, draws(analysis))
