"""The state-space model's history with other catches, to first order and without a new fit."""

import numpy as np

from yearclass.engine.arrays import Array, positive_logs
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.state_space.influence import Influence
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.methods.method import OtherCatches
from yearclass.workbench.methods.sam import fitting


@stage
def with_other_catches(analysis: Analysis) -> OtherCatches:
    known = fitting.uncertainty(analysis)
    fit, catch = known.fit, known.fit.model.fleets[0]
    if any(catch.link):
        raise NoData("Influence is not available when the catch has a variance link.")
    influence = Influence(known, analysis.progress)

    def histories(catches: Array) -> Reconstruction:
        changes = np.where(fit.model.seen(catch), positive_logs(catches / catch.observed), 0)
        return fitting.history_of(fit, influence.states(changes.swapaxes(1, 2)))

    return histories
