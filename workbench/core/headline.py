"""The few figures that are always on screen, and their change from the baseline."""

import math
from dataclasses import dataclass, replace

from yearclass.workbench.core.wording import plain, rounded, short_amount

_LONGEST_NAME = 28


@dataclass(frozen=True)
class Figure:
    """One headline value, such as SSB in the last year."""

    label: str
    value: float
    unit: str
    year: int | None = None
    guessed: bool = False
    """Whether the value still depends on terminal F."""
    assumed: bool = False
    decimals: int | None = None
    """This is set for a score, such as AIC, whose change is a difference and not a percentage."""
    baseline: float | None = None
    against: str = "baseline"
    """What `baseline` is the value of."""
    too_high: bool = False
    """Whether the value is above its acceptable limit."""
    measure: str = ""
    """The column of the summary table that the value comes from, if any."""

    @property
    def value_text(self) -> str:
        if self.unit in ("%", "year"):
            return f"{rounded(self.value)}%" if self.unit == "%" else f"{self.value:.0f}"
        if self.decimals is not None:
            return f"{self.value:.{self.decimals}f}"
        text = short_amount(self.value, self.unit)
        if self.assumed:
            return f"{text}?"
        return f"~{text}" if self.guessed else text

    @property
    def change_text(self) -> str:
        old = self.baseline
        if old is not None and self.decimals is not None:
            change = round(self.value - old, self.decimals)
            return f"({change:+.{self.decimals}f})" if change else ""
        if old is None or not abs(self.value - old) > 5e-5 * abs(old):
            return ""
        if self.unit in ("%", "year") or old == 0:
            return f"(was {replace(self, value=old, guessed=False).value_text})"
        percent = 100 * (self.value / old - 1)
        if percent >= 1000:
            return f"(x{self.value / old:.3g})"
        return f"({percent:+.{2 if abs(percent) < 1 else 1 if abs(percent) < 100 else 0}f}%)"


def with_changes(figures: list[Figure], baseline: list[Figure]) -> list[Figure]:
    """Return the figures, each with the baseline's value for the same label and year."""
    before = {(each.label, each.year): each.value for each in baseline}
    return [replace(each, baseline=before.get((each.label, each.year))) for each in figures]


def of_choice(name: str, figures: list[Figure], current: list[Figure]) -> list[Figure]:
    """Return a highlighted choice's figures, led by its name and compared with `current`."""
    name = plain(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")
    first, *rest = with_changes(figures, current) or [Figure("no result", math.nan, "")]
    named = [replace(first, label=f"{name}: {first.label}"), *rest]
    return [replace(each, against="now") for each in named]
