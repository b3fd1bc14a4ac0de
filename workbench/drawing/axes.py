"""Axis limits and round ticks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.core.chart import Chart
from yearclass.workbench.core.wording import scale_for


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]

    def share(self, values: Array | float) -> Array:
        """Return how far along the axis each value is, from 0 to 1."""
        return (floats(values) - self.low) / (self.high - self.low)

    def labels(self) -> list[str]:
        step = self.ticks[1] - self.ticks[0] if len(self.ticks) > 1 else 1.0
        if not 1e-5 < step < 1e6:
            return [f"{tick:.3g}" for tick in self.ticks]
        decimals = next(d for d in range(9) if abs(round(step, d) - step) < step * 1e-6 or d == 8)
        return [f"{tick:.{decimals}f}" if tick else "0" for tick in self.ticks]


def extent(chart: Chart) -> tuple[float, float, float, float]:
    """Return the lowest and highest x, and then the lowest and highest y."""
    xs = [each.x for each in chart.series] + [band.x for band in chart.bands]
    ys = [each.y for each in chart.series]
    ys += [edge for band in chart.bands for edge in (band.low, band.high)]
    xs += [floats([each.value]) for each in chart.guides if each.axis == "x"]
    ys += [floats([each.value]) for each in chart.guides if each.axis == "y"]
    x, y = (np.concatenate([np.empty(0), *parts]) for parts in (xs, ys))
    x, y = x[np.abs(x) < 1e100], y[np.abs(y) < 1e100]
    x, y = np.fmin(x, chart.most[0]), np.fmin(y, chart.most[1])
    x_low, x_high = (float(x.min()), float(x.max())) if x.size else (0.0, 1.0)
    if x_high - x_low <= max(1e-9 * abs(x_high), 1e-100):
        x_low, x_high = x_low - max(1, abs(x_low) * 1e-4), x_high + max(1, abs(x_high) * 1e-4)
    y_low, y_high = float(y.min(initial=0)), float(y.max(initial=0))
    if not chart.from_zero and y.size and np.ptp(y) > 1e-3 * (y_high - y_low):
        y_low, y_high = float(y.min()), float(y.max())
    return x_low, x_high, y_low, y_high if y_high - y_low > 1e-100 else 1.0


def round_steps(least: float, mantissas: tuple[float, ...] = (1, 2, 5)) -> Iterator[float]:
    """Yield round numbers, rising from the first that is at least `least`."""
    power = math.floor(math.log10(least))
    while True:
        for mantissa in mantissas:
            if (step := mantissa * 10.0**power) >= least * (1 - 1e-9):
                yield step
        power += 1


def value_axis(low: float, high: float, rows: int) -> Axis:
    """Return the tightest axis over `rows` rows whose round ticks each fall on a whole row."""
    spaces = max(rows - 1, 2)
    fits = []
    for apart in range(1 if spaces < 4 else 2, max(spaces // 2, 2) + 1):
        if spaces // apart > 8:
            continue
        for step in round_steps((high - low) * apart / spaces, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)):
            bottom = math.floor(low / step + 1e-9) * step
            top = bottom + step * spaces / apart
            if top >= high - step * 1e-9:
                ticks = tuple(bottom + step * tick for tick in range(spaces // apart + 1))
                plain = f"{step:e}"[:3] in ("1.0", "2.0", "5.0")
                fits.append(((top - bottom) * (1 if plain else 1.15), Axis(bottom, top, ticks)))
                break
            if low < 0 < high and spaces // apart < 2:
                break
    return min(fits, key=lambda fit: fit[0])[1]


def position_axis(low: float, high: float, most_ticks: float, *, whole: bool) -> Axis:
    """Return an axis that just spans the data, with round ticks: whole ones for years and ages."""
    least = (high - low) / max(most_ticks, 1)
    step = next(round_steps(max(least, 1) if whole else least))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    ticks = tuple(step * tick for tick in range(first, last + 1))
    if len(ticks) < 2 and whole and math.ceil(low) < math.floor(high):
        ticks = (math.ceil(low), math.floor(high))
    return Axis(low, high, ticks)


def x_scale(chart: Chart, highest: float) -> tuple[float, str]:
    """Return the divisor and unit that keep the labels of the x axis short."""
    if chart.x_unit == "t" or not chart.x_unit or highest < 1e4:
        return scale_for(highest, chart.x_unit)
    power = 3 * (int(math.log10(highest)) // 3)
    return 10.0**power, f"1e{power} {chart.x_unit}"


def x_title(chart: Chart, unit: str) -> str:
    return f"{chart.x_name}, {unit}" if unit else chart.x_name
