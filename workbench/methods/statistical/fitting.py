"""The fit of the statistical model, its profile, and its posterior."""

import numpy as np

from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.sampling import Chains, effective_sample_size, r_hat
from yearclass.engine.statistical.fit import LARGEST_GRADIENT, Fit, fit_model
from yearclass.engine.statistical.objective import parameter_layout
from yearclass.engine.statistical.posterior import sample
from yearclass.workbench.core.problems import NoData, StockError, unknown
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.wording import counted, rounded
from yearclass.workbench.methods.history import draw_count
from yearclass.workbench.methods.settings import SEED, fixed_values
from yearclass.workbench.methods.statistical.model import model
from yearclass.workbench.methods.statistical.settings import PROFILE_OF, PROFILE_VALUES

MOST_PARAMETERS = 1200
LARGEST_R_HAT, LEAST_EFFECTIVE_SIZE = 1.05, 100


@stage
def fit(analysis: Analysis) -> Fit:
    """Return the fit, whether or not it converged."""
    chosen, fixed = model(analysis), fixed_values(analysis)
    analysis.progress("Fitting")
    names = parameter_layout(chosen).names
    if len(names) > MOST_PARAMETERS:
        raise StockError(f"The model has over {MOST_PARAMETERS:,} parameters. Raise block_years.")
    for name in fixed.keys() - set(names):
        raise StockError(f"fixed: {unknown('parameter', name, names)}")
    with refusals():
        found = fit_model(
            chosen,
            fixed=fixed,
            earlier=analysis.start_values.get("fit"),
            progress=analysis.progress,
        )
    if found.converged:
        analysis.start_values["fit"] = found
    return found


@stage
def converged_fit(analysis: Analysis) -> Fit:
    found = fit(analysis)
    if not found.converged:
        gradient = found.minimum.largest_gradient
        if not np.isfinite(found.minimum.value):
            why = "the likelihood of these data is zero. Look for zero weights or maturity"
        elif gradient < LARGEST_GRADIENT:
            why = f"the data do not determine {found.least_determined}. Fix its value, or add data"
        else:
            why = f"the largest gradient is still {rounded(gradient)}. Try a simpler model"
        raise StockError(f"The fit failed: {why}.", table="fit")
    if names := found.at_bounds:
        analysis.warn(
            f"Parameters at a bound, which the data do not determine: {', '.join(names[:5])}. "
            "The standard errors leave out their uncertainty.",
            "parameters",
            tuple((name, "value") for name in names),
        )
    return found


@stage
def fitted_history(analysis: Analysis) -> tuple[Reconstruction, Curve]:
    found = converged_fit(analysis)
    return found.history_at(found.minimum.x)


@stage
def profile(analysis: Analysis) -> dict[float, Fit]:
    """Return a fit for each value of the profiled parameter, warm-started from its neighbour."""
    best, name = converged_fit(analysis), analysis[PROFILE_OF]
    parameters = best.objective.parameters
    if name not in parameters.names:
        raise NoData("A profile over steepness needs model_recruitment=beverton-holt.")
    index = parameters.names.index(name)
    centre = float(parameters.transforms[index].natural(best.minimum.x[index]))
    default = [0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99]
    if name == "m":
        times = (0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 3, 4, 6)
        default = [
            float(f"{centre * each:.2g}") for each in times if each <= 2 or centre * each < 0.4
        ]
    values = sorted(set(analysis[PROFILE_VALUES] or default))
    fits: dict[float, Fit] = {}
    for side in ([v for v in values if v >= centre], [v for v in values[::-1] if v < centre]):
        earlier = best
        for value in side:
            with refusals():
                fits[value] = fit_model(
                    best.objective.model,
                    fixed=fixed_values(analysis) | {name: value},
                    earlier=earlier,
                    progress=lambda _: analysis.progress(
                        f"Profile: {len(fits) + 1} of {len(values)}"
                    ),
                )
            earlier = fits[value] if fits[value].converged else earlier
    return dict(sorted(fits.items()))


@stage
def chains(analysis: Analysis) -> Chains:
    found, count = converged_fit(analysis), draw_count(analysis)
    analysis.progress("MCMC")
    with refusals():
        drawn = sample(
            found,
            draws=count,
            seed=analysis[SEED],
            progress=lambda share: analysis.progress(f"MCMC {100 * share:.0f}%"),
        )
    varied = drawn.draws[..., found.estimated]
    worst = np.nanmax(r_hat(varied), initial=1)
    fewest = np.nanmin(effective_sample_size(varied), initial=count)
    if not (worst < LARGEST_R_HAT and fewest > LEAST_EFFECTIVE_SIZE):
        analysis.warn(
            f"The chains have not mixed well: the highest R-hat is {worst:.2f}, and the lowest "
            f"effective sample size is {fewest:.0f}. Take more draws.",
            "posterior",
        )
    if drawn.diverged > 0.01 * count:
        analysis.warn(
            f"{counted(drawn.diverged, 'divergent transition')} occurred, so the draws may miss "
            "the tails of the posterior.",
            "posterior",
        )
    return drawn
