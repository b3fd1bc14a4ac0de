"""A chart as an SVG picture, for the report. Its classes are styled by `STYLE`."""

from html import escape

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.chart import Chart, Heat, legend, series_parts
from yearclass.workbench.core.wording import plain, scale_for
from yearclass.workbench.drawing.axes import (
    Axis,
    extent,
    full_title,
    position_axis,
    value_axis,
    x_scale,
)

WIDTH, HEIGHT = 460, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 440, 44, 236
STYLE = """
svg{width:100%;font:12px sans-serif}svg path{fill:none;stroke-width:1.8;stroke-linejoin:round}
svg .title{font-weight:700;font-size:13px}svg .grid{stroke:#e3e3e3;stroke-width:1}
svg .now{stroke:#123}svg .forecast{stroke:#1a7f37}svg .guessed{stroke:#0a7ea4;stroke-dasharray:4 3}
svg .other,svg .baseline{stroke:#999}svg .scenario,svg .picked{stroke:#0a7ea4;stroke-width:1.1}
svg .less{fill:#0a7ea4}svg .more{fill:#b42318}svg .some{fill:#123}
svg .guide{stroke:#b42318;stroke-width:1;stroke-dasharray:5 4}
svg .band{fill:#7aa6c2;fill-opacity:.28}
svg .points{stroke:#0a7ea4;stroke-width:6;stroke-linecap:round}
"""


def _text(x: float, y: float, text: str, anchor: str = "start", style: str = "") -> str:
    extra = (f' class="{style}"' if style else "") + (
        f' text-anchor="{anchor}"' if anchor != "start" else ""
    )
    return f'<text x="{x:.0f}" y="{y:.0f}"{extra}>{escape(plain(text))}</text>'


def _path(style: str, x: Array, y: Array) -> str:
    """A line that breaks at its gaps. Lone points become dots."""
    steps, joined = [], False
    for across, up in zip(x.tolist(), y.tolist(), strict=True):
        if known := bool(np.isfinite(across + up)):
            place = f"{across:.1f} {up:.1f}"
            steps.append(f"L{place}" if joined and style != "points" else f"M{place}h0")
        joined = known
    return f'<path class="{style}" d="{"".join(steps)}"/>'


def chart_svg(chart: Chart) -> str:
    title, parts = _heat_parts(chart, chart.heat) if chart.heat else _line_parts(chart)
    body = "".join(
        [_text(4, 15, title, style="title"), _text(_RIGHT, HEIGHT - 3, chart.x_name, "end"), *parts]
    )
    label = escape(plain(title))
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">{body}</svg>'


def _heat_parts(chart: Chart, heat: Heat) -> tuple[str, list[str]]:
    """One path of unit squares for each shade."""
    rows, columns = heat.values.shape
    wide, tall, steps = (
        (_RIGHT - _LEFT) / columns,
        (_BOTTOM - _TOP) / rows,
        np.rint(5 * heat.levels),
    )
    parts = [f'<g transform="translate({_LEFT} {_BOTTOM}) scale({wide:.4f} {-tall:.4f})">']
    for step in (*range(-5, 0), *range(1, 6)):
        squares = "".join(f"M{j} {i}h1v1h-1" for i, j in np.argwhere(steps == step).tolist())
        style = "less" if step < 0 else "more" if heat.signed else "some"
        parts.append(f'<path class="{style}" opacity="{abs(step) / 5}" d="{squares}"/>')
    parts.append("</g>")
    for i in range(0, rows, -(-rows // 10)):
        parts.append(_text(_LEFT - 6, _BOTTOM - (i + 0.5) * tall + 4, f"{heat.rows[i]:g}", "end"))
    for j in range(0, columns, -(-columns // 8)):
        parts.append(
            _text(_LEFT + (j + 0.5) * wide, _BOTTOM + 17, f"{heat.columns[j]:g}", "middle")
        )
    key = f"blue -{heat.top:g} to red {heat.top:g}" if heat.signed else f"darkest at {heat.top:g}"
    return chart.title, [*parts, _text(_LEFT, 33, key)]


def _line_parts(chart: Chart) -> tuple[str, list[str]]:
    x_low, x_high, y_low, y_high = extent(chart)
    divisor, unit = scale_for(max(y_high, -y_low), chart.unit)
    x_divisor, x_unit = x_scale(chart, x_high)
    y_axis = value_axis(y_low / divisor, y_high / divisor, 13)
    whole = chart.x_name in ("year", "age")
    x_axis = position_axis(x_low / x_divisor, x_high / x_divisor, 8, whole=whole)

    def across(x: Array | float) -> Array:
        return _scaled(x_axis, x / x_divisor, _LEFT, _RIGHT)

    def up(y: Array | float) -> Array:
        return _scaled(y_axis, y / divisor, _BOTTOM, _TOP)

    title = full_title(chart, unit, x_unit)
    parts = []
    for tick, label in zip(y_axis.ticks, y_axis.labels(), strict=True):
        y = float(up(tick * divisor))
        parts += [
            f'<path class="grid" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>',
            _text(_LEFT - 6, y + 4, label, "end"),
        ]
    for tick, label in zip(x_axis.ticks, x_axis.labels(), strict=True):
        x = float(across(tick * x_divisor))
        parts += [
            f'<path class="grid" d="M{x:.0f} {_TOP}V{_BOTTOM + 4}"/>',
            _text(x, _BOTTOM + 17, label, "middle"),
        ]
    for band in chart.bands:
        known = np.isfinite(band.x + band.low + band.high)
        around = (
            np.r_[band.x[known], band.x[known][::-1]],
            np.r_[band.low[known], band.high[known][::-1]],
        )
        parts.append(_path("band", across(around[0]), up(around[1])))
    for index, guide in enumerate(chart.guides):
        if guide.axis == "x":
            x = float(across(guide.value))
            parts += [
                f'<path class="guide" d="M{x:.0f} {_TOP}V{_BOTTOM}"/>',
                _text(x + 3, _BOTTOM - 6 - 13 * index, guide.label),
            ]
        else:
            y = float(up(guide.value))
            parts += [
                f'<path class="guide" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>',
                _text(_RIGHT, y - 4, guide.label, "end"),
            ]
    for series in chart.series:
        x_values, y_values = across(series.x), up(series.y)
        parts += [
            _path(role, x_values, np.where(shown, y_values, np.nan))
            for role, shown in series_parts(chart, series)
        ]
        if series.mark and (known_at := np.flatnonzero(np.isfinite(x_values + y_values))).size:
            parts.append(_text(x_values[known_at[-1]] + 3, y_values[known_at[-1]] + 4, series.mark))
    return title, [*parts, *_legend(chart)]


def _scaled(axis: Axis, values: Array | float, start: float, end: float) -> Array:
    return start + (end - start) * np.clip(axis.share(values), 0, 1)


def _legend(chart: Chart) -> list[str]:
    parts, x = [], float(_LEFT)
    for label, role in legend(chart):
        key = f"M{x:.0f} 25h16v8h-16" if role == "band" else f"M{x:.0f} 29h16"
        parts += [f'<path class="{role}" d="{key}"/>', _text(x + 20, 33, label)]
        x += 34 + 6.5 * len(label)
    return parts
