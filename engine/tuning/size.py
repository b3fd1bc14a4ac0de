"""Limits on the size of an ADAPT. Each step of its search runs a VPA for every estimated F."""

from dataclasses import dataclass

MAX_SIZE = 3_000_000
MAX_SIZE_TIMES_DRAWS = 500_000_000
_MIN_YEARS = 5


@dataclass(frozen=True, kw_only=True)
class Size:
    """The numbers of ages, years, indices and estimated Fs. The work grows with their product."""

    ages: int
    years: int
    indices: int
    estimated: int

    @property
    def product(self) -> int:
        return self.ages * self.years * self.indices * self.estimated

    def check(self) -> None:
        """Raise if the problem is too large. Each remedy in the message is enough by itself."""
        if self.product <= MAX_SIZE:
            return
        years, estimated, indices = (
            MAX_SIZE * each // self.product for each in (self.years, self.estimated, self.indices)
        )
        remedies = []
        if years >= _MIN_YEARS:
            remedies.append(f"keep only the last {years} years (first_year)")
        if estimated > 0:
            remedies.append(f"estimate at most {estimated} of the ages (survivor_ages)")
        if indices > 0:
            remedies.append(f"use at most {indices} of the indices")
        advice = ", or ".join(remedies) or "analyse far fewer ages (last_age)"
        raise ValueError(
            f"This is too large for ADAPT. Ages x years x indices x estimated Fs is {self.ages} x "
            f"{self.years:,} x {self.indices} x {self.estimated}, and the limit is {MAX_SIZE:,}. "
            f"{advice[0].upper()}{advice[1:]}."
        )

    def check_draws(self, draws: int) -> None:
        """Raise if a bootstrap of so many draws is too large."""
        if draws > (most := MAX_SIZE_TIMES_DRAWS // self.product):
            raise ValueError(
                f"{draws:,} draws are past the limit for an ADAPT of this size. "
                f"Set draws to {most} or fewer."
            )
