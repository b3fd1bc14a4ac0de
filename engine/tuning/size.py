"""How large an ADAPT may be. Each step of its search runs the whole history for every F."""

from dataclasses import dataclass

MOST_SIZE = 3_000_000
MOST_SIZE_OF_DRAWS = 500_000_000
_FEWEST_YEARS = 5


@dataclass(frozen=True, kw_only=True)
class Size:
    ages: int
    years: int
    indices: int
    estimated: int

    @property
    def product(self) -> int:
        return self.ages * self.years * self.indices * self.estimated

    def check(self) -> None:
        """Each way on that the refusal gives is enough by itself."""
        if self.product <= MOST_SIZE:
            return
        years, estimated, indices = (
            MOST_SIZE * each // self.product for each in (self.years, self.estimated, self.indices)
        )
        ways = [
            f"keep only the last {years} years (first_year)" * (years >= _FEWEST_YEARS),
            f"estimate at most {estimated} of the ages (survivor_ages)" * (estimated > 0),
            f"use at most {indices} of the indices" * (indices > 0),
        ]
        advice = ", or ".join(filter(None, ways)) or "analyse far fewer ages (last_age)"
        raise ValueError(
            f"This is too large for ADAPT. Ages x years x indices x estimated Fs is {self.ages} x "
            f"{self.years:,} x {self.indices} x {self.estimated}, and the limit is {MOST_SIZE:,}. "
            f"{advice[0].upper()}{advice[1:]}."
        )

    def check_draws(self, draws: int) -> None:
        if draws > (most := MOST_SIZE_OF_DRAWS // self.product):
            raise ValueError(
                f"{draws:,} draws are past the limit for an ADAPT of this size. "
                f"Set draws to {most} or fewer."
            )
