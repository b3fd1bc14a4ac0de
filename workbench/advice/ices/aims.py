"""What a catch option aims at, and what the short-term forecast gives for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from yearclass.engine.arrays import Array


@dataclass(frozen=True)
class Aim:
    """A target for the advice year. The year after is fished at the same F.

    f: mean F.
    catch: the total catch, in tonnes.
    ssb: the SSB in `year`, in tonnes.
    ssb_ratio: the SSB in `year`, divided by the SSB in the year before.
    plan: the plan's own target for the advice year, which needs no value.
    """

    kind: Literal["f", "catch", "ssb", "ssb_ratio", "plan"]
    value: float = math.nan
    year: int | None = None
    """The advice year or the next."""


@dataclass(frozen=True)
class Outcome:
    """The forecast under one aim. If the aim cannot be reached, every number is NaN."""

    f: float = math.nan
    f_landings: float = math.nan
    catch: float = math.nan
    landings: float = math.nan
    ssb: float = math.nan
    """At spawning time in the advice year."""
    next_ssb: float = math.nan
    next_biomass: float = math.nan
    unreachable: str = ""
    """Why the aim cannot be reached, as a sentence with no full stop."""
    replicates: Mapping[str, Array] = field(default_factory=dict, compare=False)
    """In a stochastic forecast, the values that each number above is the median of, by its name."""
