"""A chart as an SVG picture, for the report. Its classes are styled by `STYLE`."""

from html import escape
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.core.chart import Chart, Heat, Series, series_parts
from yearclass.workbench.core.wording import plain, scale_for
from yearclass.workbench.drawing.axes import (
    Axis,
    extent,
    position_axis,
    value_axis,
    x_scale,
    x_title,
)
from yearclass.workbench.drawing.cells import shortened
from yearclass.workbench.drawing.legend import legend_entries
from yearclass.workbench.drawing.reading import read_off
from yearclass.workbench.drawing.waterfall import rows_of

WIDTH, HEIGHT = 460, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 440, 44, 236
_AREAS = ("band", "bars", "discards", "shaded")
STYLE = """
svg{width:100%;font:12px sans-serif}svg path{fill:none;stroke-width:1.8;stroke-linejoin:round}
svg .title{font-weight:700;font-size:13px}svg .grid{stroke:#e3e3e3;stroke-width:1}
svg .now{stroke:#005faf}svg .forecast{stroke:#1a7f37}
svg .guessed{stroke:#875faf;stroke-dasharray:4 3}svg .other,svg .baseline{stroke:#999}
svg .scenario-0{stroke:#008787}svg .scenario-1{stroke:#d70087}svg .scenario-2{stroke:#5f8700}
svg .scenario-3{stroke:#8700d7}svg .scenario-4{stroke:#875f00}svg .picked{stroke:#d75f00}
svg .less,svg .some{fill:#005faf}svg .more{fill:#e07000}
svg .level,svg .limit{stroke:#666;stroke-width:1;stroke-dasharray:5 4}svg .limit{stroke:#b42318}
svg .band{fill:#7aa6c2;fill-opacity:.28}svg .bars{fill:#5f87d7}svg .guessed-bars{fill:#af87d7}
svg .discards{fill:#c4c4c4}svg .shaded{fill:#875faf;fill-opacity:.16}
svg .good{fill:#d3f0d3}svg .doubt{fill:#fdf6c9}svg .bad{fill:#fad4d4}
svg .points,svg .trail{stroke:#005faf;stroke-width:6;stroke-linecap:round}
svg .trail{stroke:#888;stroke-width:4}svg .mark{font-weight:700}
"""


class _Title(NamedTuple):
    start: str
    italic: str = ""
    """A value that depends on terminal F."""
    end: str = ""


def _title_text(title: _Title) -> str:
    start, italic, end = (escape(plain(part)) for part in title)
    if italic:
        italic = f'<tspan font-style="italic">{italic}</tspan>'
    return f'<text x="4" y="15" class="title">{start}{italic}{end}</text>'


def _text(x: float, y: float, text: str, anchor: str = "start", style: str = "") -> str:
    extra = (f' class="{style}"' if style else "") + (
        f' text-anchor="{anchor}"' if anchor != "start" else ""
    )
    return f'<text x="{x:.0f}" y="{y:.0f}"{extra}>{escape(plain(text))}</text>'


def _path(style: str, x: Array, y: Array) -> str:
    """Return a path that breaks at its gaps. Lone points become dots."""
    steps, joined = [], False
    for across, up in zip(x.tolist(), y.tolist(), strict=True):
        if known := bool(np.isfinite(across + up)):
            place = f"{across:.1f} {up:.1f}"
            steps.append(
                f"L{place}" if joined and style not in ("points", "trail") else f"M{place}h0"
            )
        joined = known
    return f'<path class="{style}" d="{"".join(steps)}"/>'


def chart_svg(chart: Chart) -> str:
    if chart.waterfall:
        title, parts, across = _Title(chart.title), _waterfall_parts(chart), ""
    else:
        title, parts = _heat_parts(chart, chart.heat) if chart.heat else _line_parts(chart)
        across = x_title(chart, x_scale(chart, extent(chart)[1])[1])
    body = "".join([_title_text(title), _text(_RIGHT, HEIGHT - 3, across, "end"), *parts])
    label = escape(plain("".join(title)))
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">{body}</svg>'


def _waterfall_parts(chart: Chart) -> list[str]:
    rows, left, wide, parts = rows_of(chart.waterfall, chart.unit, 14), 165, 215, []
    tall = min((HEIGHT - 30) // len(rows), 26)
    bar = tall - 4
    for index, row in enumerate(rows):
        top, start, end = 28 + index * tall, left + wide * row.start, left + wide * row.end
        ends = "mark" if row.is_end else ""
        style = "some" if row.is_end or end < start else "more"
        thin = 1.5 if row.is_end else 0.4
        low, high = min(start, end) - thin, max(start, end) + thin
        parts += [
            _text(4, top + tall / 2 + 3, shortened(row.label, 26), style=ends),
            f'<path class="{style}" d="M{low:.1f} {top:.0f}H{high:.1f}v{bar}H{low:.1f}z"/>',
            _text(_RIGHT, top + tall / 2 + 3, row.text, "end", ends),
        ]
    return parts


def _heat_parts(chart: Chart, heat: Heat) -> tuple[_Title, list[str]]:
    """Return a heat map's title and elements, with one path of unit squares for each shade."""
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
    key = (
        f"blue -{heat.top:g} to orange +{heat.top:g}" if heat.signed else f"darkest at {heat.top:g}"
    )
    if heat.span:
        key = f"palest at {heat.span[0]:.4g}, darkest at {heat.span[1]:.4g}"
    key += "".join(f", {sign} {word}" for sign, word in heat.sign_words)
    parts += [
        _text(_LEFT + (j + 0.5) * wide, _BOTTOM - (i + 0.5) * tall + 4, sign, "middle", "mark")
        for i, row in enumerate(heat.signs)
        for j, sign in enumerate(row)
        if sign
    ]
    return _Title(chart.title), [*parts, _text(_LEFT, 33, key)]


def _line_parts(chart: Chart) -> tuple[_Title, list[str]]:
    x_low, x_high, y_low, y_high = extent(chart)
    divisor, unit = scale_for(max(y_high, -y_low), chart.unit)
    x_divisor, bars = x_scale(chart, x_high)[0], chart.bar_series
    if bars:
        x_low, x_high = x_low - 0.5, x_high + 0.5
    y_axis = value_axis(y_low / divisor, y_high / divisor, 13)
    whole = chart.x_name in ("year", "age")
    x_axis = position_axis(x_low / x_divisor, x_high / x_divisor, 8, whole=whole)

    def across(x: Array | float) -> Array:
        return _scaled(x_axis, x / x_divisor, _LEFT, _RIGHT)

    def up(y: Array | float) -> Array:
        return _scaled(y_axis, y / divisor, _BOTTOM, _TOP)

    parts = _quadrants(float(across(1)), float(up(1))) if chart.quadrants else []
    if chart.guessed:
        shaded = floats(chart.guessed)
        steps = "".join(
            f"M{left:.1f} {_TOP}H{right:.1f}V{_BOTTOM}H{left:.1f}z"
            for left, right in zip(across(shaded - 0.5), across(shaded + 0.5), strict=True)
        )
        parts.append(f'<path class="shaded" d="{steps}"/>')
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
    if bars:
        parts += _bars(chart, bars, across(bars.x - 0.4), across(bars.x + 0.4), up(bars.y))
    if bars and chart.discards:
        sides = across(bars.x - 0.4), across(bars.x + 0.4), up(bars.y - chart.discards.y)
        steps = "".join(
            f"M{left:.1f} {foot:.1f}V{top:.1f}H{right:.1f}V{foot:.1f}z"
            for left, right, foot, top in zip(*sides, up(bars.y), strict=True)
            if foot > top
        )
        parts.append(f'<path class="discards" d="{steps}"/>')
    for band in chart.bands:
        known = np.isfinite(band.x + band.low + band.high)
        around = (
            np.r_[band.x[known], band.x[known][::-1]],
            np.r_[band.low[known], band.high[known][::-1]],
        )
        parts.append(_path("band", across(around[0]), up(around[1])))
    labelled: list[tuple[float, str]] = []
    for index, guide in enumerate(chart.guides):
        style = "limit" if guide.limit else "level"
        if guide.axis == "x":
            x = float(across(guide.value))
            parts += [
                f'<path class="{style}" d="M{x:.0f} {_TOP}V{_BOTTOM}"/>',
                _text(x + 3, _BOTTOM - 6 - 13 * index, guide.label),
            ]
        else:
            y = float(up(guide.value))
            at = min(y + 13, _BOTTOM - 2) if guide.limit else y - 4
            taken = sum(7 * len(label) + 8 for other, label in labelled if abs(other - at) < 12)
            labelled.append((at, guide.label))
            parts += [
                f'<path class="{style}" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>',
                _text(_RIGHT - taken, at, guide.label, "end"),
            ]
    for series in chart.series:
        x_values, y_values = across(series.x), up(series.y)
        parts += [
            _path(role, x_values, np.where(shown, y_values, np.nan))
            for role, shown in series_parts(chart, series)
            if series is not bars and series is not chart.discards
        ]
        if series.mark and (known_at := np.flatnonzero(np.isfinite(x_values + y_values))).size:
            x, y = x_values[known_at[-1]], y_values[known_at[-1]] + 4
            if series.mark.isalpha():
                parts.append(_text(x + 3, y, series.mark, style="mark"))
            else:
                parts.append(_text(x, y, series.mark, "middle", "mark"))
            if series.tag:
                parts.append(_text(x, y - 12, series.tag, "middle", "mark"))
    return _title(chart, (divisor, unit)), [*parts, *_legend(chart)]


def _title(chart: Chart, scale: tuple[float, str]) -> _Title:
    title = f"{chart.title}, {chart.detail}" if chart.detail else chart.title
    if not chart.note and (latest := read_off(chart, scale, None)):
        if latest.depends_on_terminal_f:
            return _Title(f"{title}: ", latest.value, f" {latest.where}")
        return _Title(f"{title}: {latest.value} {latest.where}")
    title += f" ({scale[1]})" if scale[1] else ""
    return _Title(f"{title}: {chart.note}" if chart.note else title)


def _quadrants(x: float, y: float) -> list[str]:
    corners = (
        ("bad", _LEFT, _TOP),
        ("doubt", _RIGHT, _TOP),
        ("doubt", _LEFT, _BOTTOM),
        ("good", _RIGHT, _BOTTOM),
    )
    return [
        f'<path class="{style}" d="M{x:.0f} {y:.0f}H{side}V{end}H{x:.0f}z"/>'
        for style, side, end in corners
    ]


def _bars(chart: Chart, bars: Series, left: Array, right: Array, tops: Array) -> list[str]:
    guessed, parts = np.isin(bars.x, chart.guessed), []
    for style, wanted in (("bars", ~guessed), ("guessed-bars", guessed)):
        steps = "".join(
            f"M{left[at]:.1f} {_BOTTOM}V{tops[at]:.1f}H{right[at]:.1f}V{_BOTTOM}z"
            for at in np.flatnonzero(wanted & np.isfinite(tops))
        )
        parts.append(f'<path class="{style}" d="{steps}"/>')
    return parts


def _scaled(axis: Axis, values: Array | float, start: float, end: float) -> Array:
    return start + (end - start) * np.clip(axis.share(values), 0, 1)


def _legend(chart: Chart) -> list[str]:
    parts, x = [], float(_LEFT)
    marks = {series.label: series.mark for series in chart.series}
    for name, ink in legend_entries(chart):
        role = "shaded" if ink == "guessed" else ink
        label = f"{marks.get(name, '')} {name}".strip()
        if x + 20 + 6.5 * len(label) > WIDTH:
            continue
        key = f"M{x:.0f} 25h16v8h-16" if role in _AREAS else f"M{x:.0f} 29h16"
        parts += [f'<path class="{role}" d="{key}"/>', _text(x + 20, 33, label)]
        x += 34 + 6.5 * len(label)
    return parts
