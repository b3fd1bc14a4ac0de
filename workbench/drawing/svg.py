"""A chart as an SVG picture, for the report. Its classes are styled by `STYLE`."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.core.chart import Band, Chart, Heat, Series, series_parts
from yearclass.workbench.core.wording import amount, plain, rounded, scale_for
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
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 440, 44, 236
_LETTER = 6.5
"""The usual width of a letter."""
_AREAS = ("band", "bars", "discards", "shaded", "assumed-bars")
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
svg .assumed-bars{fill:#e6edfa;stroke:#5f87d7;stroke-width:.8;stroke-dasharray:2 1.5}
svg .whiskers{stroke:#345;stroke-width:.8}svg .of-limit{fill:#b42318}
svg .good{fill:#d3f0d3}svg .doubt{fill:#fdf6c9}svg .bad{fill:#fad4d4}
svg .points,svg .trail{stroke:#005faf;stroke-width:6;stroke-linecap:round}
svg .trail{stroke:#888;stroke-width:4}svg .mark{font-weight:700}
"""


class _Title(NamedTuple):
    start: str
    italic: str = ""
    """A value that is assumed, or depends on terminal F."""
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
        across = "" if chart.x_name == "year" else x_title(chart, _x_scale(chart)[1])
    body = "".join([_title_text(title), _text(_RIGHT, HEIGHT - 3, across, "end"), *parts])
    label = escape(plain("".join(title)))
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">{body}</svg>'


def _waterfall_parts(chart: Chart) -> list[str]:
    rows, left, wide, parts = rows_of(chart.waterfall, chart.unit, 14, amount), 165, 200, []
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


@dataclass(frozen=True)
class _Frame:
    """Where a chart's values fall in the picture."""

    x: Axis
    y: Axis
    y_divisor: float
    x_divisor: float
    right: float

    def across(self, x: Array | float) -> Array:
        return _scaled(self.x, x / self.x_divisor, _LEFT, self.right)

    def up(self, y: Array | float) -> Array:
        return _scaled(self.y, y / self.y_divisor, _BOTTOM, _TOP)

    def boxes(self, style: str, x: Array, half: float, low: Array, high: Array) -> str:
        """Return a box at each x, from low to high, that reaches `half` to either side."""
        sides = self.across(x - half), self.across(x + half), self.up(low), self.up(high)
        steps = "".join(
            f"M{left:.1f} {foot:.1f}V{top:.1f}H{right:.1f}V{foot:.1f}z"
            for left, right, foot, top in zip(*sides, strict=True)
            if foot >= top
        )
        return f'<path class="{style}" d="{steps}"/>' if steps else ""


def _scale(largest: float, unit: str) -> tuple[float, str]:
    """Return the divisor and unit of an axis. A page has room to write tonnes in full."""
    return (1.0, unit) if unit == "t" else scale_for(largest, unit)


def _x_scale(chart: Chart) -> tuple[float, str]:
    return (1.0, "t") if chart.x_unit == "t" else x_scale(chart, extent(chart)[1])


def _tick_labels(axis: Axis) -> list[str]:
    if max(map(abs, axis.ticks), default=0) < 1000 or any(tick % 1 for tick in axis.ticks):
        return axis.labels()
    return [rounded(tick) for tick in axis.ticks]


def _line_parts(chart: Chart) -> tuple[_Title, list[str]]:
    x_low, x_high, y_low, y_high = extent(chart)
    divisor, unit = _scale(max(y_high, -y_low), chart.unit)
    x_divisor, bars = _x_scale(chart)[0], chart.bar_series
    if bars:
        x_low, x_high = x_low - 0.5, x_high + 0.5
    whole, ticks = chart.x_name in ("year", "age"), 5 if chart.x_unit == "t" else 8
    names = [len(guide.label) for guide in chart.guides if guide.axis == "y"]
    frame = _Frame(
        position_axis(x_low / x_divisor, x_high / x_divisor, ticks, whole=whole),
        value_axis(y_low / divisor, y_high / divisor, 13),
        divisor,
        x_divisor,
        min(_RIGHT, WIDTH - 12 - _LETTER * max(names, default=0)),
    )
    shaded = floats(chart.shaded)
    everywhere = np.full(shaded.shape, np.inf)
    parts = [
        *(_quadrants(frame) if chart.quadrants else []),
        frame.boxes("shaded", shaded, 0.5, -everywhere, everywhere),
        *_grid(frame, is_year=chart.x_name == "year"),
        *(_bars(chart, bars, frame) if bars else []),
        *(_whiskers(band, frame) if bars else _band(band, frame) for band in chart.bands),
        *_guides(chart, frame),
    ]
    for series in chart.series:
        if series is not bars and series is not chart.discards:
            parts += _line(chart, series, frame)
    return _title(chart, (divisor, unit)), [*parts, *_legend(chart)]


def _grid(frame: _Frame, *, is_year: bool) -> Iterator[str]:
    for tick, label in zip(frame.y.ticks, _tick_labels(frame.y), strict=True):
        y = float(frame.up(tick * frame.y_divisor))
        yield f'<path class="grid" d="M{_LEFT} {y:.0f}H{frame.right:.0f}"/>'
        yield _text(_LEFT - 6, y + 4, label, "end")
    labels = frame.x.labels() if is_year else _tick_labels(frame.x)
    for tick, label in zip(frame.x.ticks, labels, strict=True):
        x = float(frame.across(tick * frame.x_divisor))
        yield f'<path class="grid" d="M{x:.0f} {_TOP}V{_BOTTOM + 4}"/>'
        yield _text(x, _BOTTOM + 17, label, "middle")


def _bars(chart: Chart, bars: Series, frame: _Frame) -> Iterator[str]:
    assumed = np.isin(bars.x, chart.assumed)
    guessed = np.isin(bars.x, chart.guessed) & ~assumed
    kinds = {"bars": ~guessed & ~assumed, "guessed-bars": guessed, "assumed-bars": assumed}
    for style, years in kinds.items():
        yield frame.boxes(style, bars.x[years], 0.4, 0 * bars.y[years], bars.y[years])
    if discards := chart.discards:
        years = (discards.y > 0) & ~assumed
        yield frame.boxes(
            "discards", bars.x[years], 0.4, (bars.y - discards.y)[years], bars.y[years]
        )


def _band(band: Band, frame: _Frame) -> str:
    known = np.isfinite(band.x + band.low + band.high)
    x, y = np.r_[band.x[known], band.x[known][::-1]], np.r_[band.low[known], band.high[known][::-1]]
    return _path("band", frame.across(x), frame.up(y))


def _whiskers(band: Band, frame: _Frame) -> str:
    ends = zip(frame.across(band.x), frame.up(band.low), frame.up(band.high), strict=True)
    steps = "".join(f"M{x:.1f} {low:.1f}V{high:.1f}" for x, low, high in ends if low > high)
    return f'<path class="whiskers" d="{steps}"/>'


def _guides(chart: Chart, frame: _Frame) -> Iterator[str]:
    """Yield the reference lines. Levels are named in the margin, each clear of the one below."""
    lowest_free = float(_BOTTOM + 4)
    for index, guide in enumerate(sorted(chart.guides, key=lambda guide: guide.value)):
        style = "limit" if guide.limit else "level"
        if guide.axis == "x":
            x = float(frame.across(guide.value))
            yield f'<path class="{style}" d="M{x:.0f} {_TOP}V{_BOTTOM}"/>'
            yield _text(x + 3, _BOTTOM - 6 - 13 * index, guide.label)
        else:
            y = float(frame.up(guide.value))
            at = min(y + 4, lowest_free)
            lowest_free = at - 12
            yield f'<path class="{style}" d="M{_LEFT} {y:.0f}H{frame.right:.0f}"/>'
            yield _text(frame.right + 4, at, guide.label, style="of-limit" if guide.limit else "")


def _line(chart: Chart, series: Series, frame: _Frame) -> Iterator[str]:
    across, up = frame.across(series.x), frame.up(series.y)
    for role, shown in series_parts(chart, series):
        yield _path(role, across, np.where(shown, up, np.nan))
    if series.mark and (known_at := np.flatnonzero(np.isfinite(across + up))).size:
        x, y = across[known_at[-1]], up[known_at[-1]] + 4
        if series.mark.isalpha():
            yield _text(x + 3, y, series.mark, style="mark")
        else:
            yield _text(x, y, series.mark, "middle", "mark")
        if series.tag:
            yield _text(x, y - 12, series.tag, "middle", "mark")


def _title(chart: Chart, scale: tuple[float, str]) -> _Title:
    title = f"{chart.title}, {chart.detail}" if chart.detail else chart.title
    if not chart.note and (latest := read_off(chart, scale, None)):
        if latest.is_assumed or latest.depends_on_terminal_f:
            return _Title(f"{title}: ", latest.value, f" {latest.where}")
        return _Title(f"{title}: {latest.value} {latest.where}")
    title += f" ({scale[1]})" if scale[1] else ""
    return _Title(f"{title}: {chart.note}" if chart.note else title)


def _quadrants(frame: _Frame) -> list[str]:
    x, y = float(frame.across(1)), float(frame.up(1))
    corners = (
        ("bad", _LEFT, _TOP),
        ("doubt", frame.right, _TOP),
        ("doubt", _LEFT, _BOTTOM),
        ("good", frame.right, _BOTTOM),
    )
    return [
        f'<path class="{style}" d="M{x:.0f} {y:.0f}H{side}V{end}H{x:.0f}z"/>'
        for style, side, end in corners
    ]


def _scaled(axis: Axis, values: Array | float, start: float, end: float) -> Array:
    return start + (end - start) * np.clip(axis.share(values), 0, 1)


def _legend(chart: Chart) -> list[str]:
    parts, x = [], float(_LEFT)
    marks = {series.label: series.mark for series in chart.series}
    for name, ink in legend_entries(chart):
        role = "shaded" if ink == "guessed" else ink
        if ink == "band" and chart.bar_series:
            role = "whiskers"
        label = f"{marks.get(name, '')} {name}".strip()
        if x + 20 + _LETTER * len(label) > WIDTH:
            continue
        key = f"M{x:.0f} 25h16v8h-16" if role in _AREAS else f"M{x:.0f} 29h16"
        if role == "whiskers":
            key = f"M{x + 13:.0f} 22v13"
        parts += [f'<path class="{role}" d="{key}"/>', _text(x + 20, 33, label)]
        x += 30 + _LETTER * len(label)
    return parts
