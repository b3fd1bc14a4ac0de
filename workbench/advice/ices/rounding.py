"""Numbers as ICES writes them in its advice (ICES 2017)."""

import math


def rounded_as_ices(value: float) -> str:
    """Return two significant figures, or three if the first is 1, with any trailing zeros."""
    if abs(value) < 1e-9:
        return "0"
    power = math.floor(math.log10(abs(value)))
    decimals = (2 if abs(value) / 10**power < 2 else 1) - power
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def whole(value: float) -> str:
    return f"{value:,.0f}"


def change(value: float) -> str:
    """Return a percentage with its sign."""
    text = rounded_as_ices(value if abs(value) > 1e-4 else 0)
    sign = "+" if value > 1e-4 else ""
    return f"{sign}{text}%"
