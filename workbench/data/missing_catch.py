"""What gaps in the catch at age mean, and how to deal with them."""

import numpy as np

from yearclass.engine.arrays import Mask

_FEWEST_YEARS = 3


def trailing_gaps(missing: Mask) -> Mask:
    """Return an (age, year) mask of the gaps that run to the last age, in years with some data."""
    trailing = np.logical_and.accumulate(missing[::-1], axis=0)[::-1]
    return trailing & ~missing.all(axis=0)


def remedies(missing: Mask, ages: range, years: range, *, plus_group: bool) -> str:
    """Return advice on how to run a cohort analysis when these (age, year) cells are missing."""
    whole = np.array(years)[~missing.any(axis=0)]
    gaps = np.array(years)[missing.any(axis=0)]
    oldest_known = int(missing.any(axis=1).argmax()) - 1
    early = whole.size and whole[-1] > gaps[-1]  # Not a last year that is still being typed.
    if early and oldest_known > 1 and (missing == trailing_gaps(missing)).all():
        age = ages[oldest_known]
        return (
            f"The plus-group age seems to change between years. If it does, set last_age={age}"
            f"{'' if plus_group else ' and oldest=plus'}, which sums every year to {age}+. "
            "If not, type the catch, or 0 if none were caught."
        )
    ways = []
    if len(whole) >= _FEWEST_YEARS:
        ways.append("method=statistical, which allows gaps")
        if years[-1] - gaps[-1] >= _FEWEST_YEARS:
            ways.append(f"first_year={gaps[-1] + 1}")
        elif gaps[0] - years[0] >= _FEWEST_YEARS:
            ways.append(f"last_year={gaps[0] - 1}")
    others = f" Or set {', or '.join(ways)}." if ways else ""
    return f"Type the catch, or 0 if none were caught.{others}"
