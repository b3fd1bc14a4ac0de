"""Result tables of the life table, the catch curves and the estimates of M."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.biology.life_table import LifeTable, monthly_growth, yearly_growth
from yearclass.engine.biology.mortality import m_from_longevity
from yearclass.workbench.biology import catch_curves as curves
from yearclass.workbench.biology import life_table as equilibrium
from yearclass.workbench.biology import settings
from yearclass.workbench.biology.life_table import with_life_table_m
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import capital, rounded, spans
from yearclass.workbench.data.biology import natural_mortality, tonnes_per_unit, with_m
from yearclass.workbench.data.settings import WEIGHT_UNIT, true_ages
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.forms import applies
from yearclass.workbench.methods.settings import TERMINAL_F

_FORMULA_2 = "% a year (Granfeldt's Formula 2)"
_ROW_WORDS = {"stress step": "Spawning stress", "z and effort": "Z against effort"}


def _row_words(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(_ROW_WORDS.get(name) or capital(name) for name in names)


def _with_m_above_zero(stock: Stock) -> Stock:
    if ages := equilibrium.ages_without_m(Analysis(stock)):
        raise StockError(
            f"The life table's M is zero at age {spans(ages)}, so it is not sent to the "
            "assessment. Set other_m."
        )
    return with_life_table_m(stock)


def _with_m_link(analysis: Analysis, sheet: Sheet) -> Sheet:
    return sheet if equilibrium.ages_without_m(analysis) else sheet.with_link(SEND_M)


SEND_M = Link(
    "sends this M to the assessment",
    _with_m_above_zero,
    "m",
    done="M at age is now the life table's. The baseline is dotted, and Ctrl+Z undoes this.",
)


def in_percent(values: Array) -> Array:
    return floats(100 * values / values.sum()) if values.any() else values


def maxima(values: Array) -> Mask:
    """Return where the values have a local maximum."""
    around = np.pad(values, 1, constant_values=-np.inf)
    return (values > around[:-2]) & (values >= around[2:]) & (values > 0)


def yield_shares(table: LifeTable) -> Array:
    return in_percent(table.biomass * ~table.juvenile)


def _life_table(analysis: Analysis) -> Sheet:
    table, ages = equilibrium.life_table(analysis), analysis.read(true_ages)
    second = equilibrium.second_life_table(analysis)
    unit = tonnes_per_unit(analysis)
    columns = {
        "m": (
            table.m,
            Heading("M", "", "Natural mortality: predation, spawning stress and other M"),
        ),
        "z": (
            table.z,
            Heading("Z", "", "Total mortality, which is also the turnover rate of this age"),
        ),
        "biomass": (
            in_percent(table.biomass),
            Heading("Biomass", "%", "This age's share of the population's biomass"),
        ),
        "yield": (
            yield_shares(table),
            Heading("Yield", "%", "This age's share of the catch in weight"),
        ),
        "numbers": (
            in_percent(table.numbers),
            Heading("Numbers", "%", "This age's share of the population's numbers"),
        ),
        "growth": (
            100 * (yearly_growth(table.weights) - 1),
            Heading("Growth", "%", "The weight gained in a year"),
        ),
        "weight": (
            table.weights / unit,
            Heading("Weight", analysis[WEIGHT_UNIT], "The long-term mean weight"),
        ),
        "predation": (
            table.predation,
            Heading(
                "Predation",
                "",
                "Predation mortality: the part of M that is solved to give the turnover rate",
            ),
        ),
        "second_m": (
            second.m if second else np.nan,
            Heading("Second M", "", "M at the second turnover rate"),
        ),
        "second_biomass": (
            in_percent(second.biomass) if second else np.nan,
            Heading("Second biomass", "%", "The share of the biomass at the second turnover rate"),
        ),
    }
    marks = {"biomass maximum": maxima(table.biomass)}
    marks["greatest yield"] = np.arange(len(ages)) == yield_shares(table).argmax()
    remarks = [", ".join(text for text, at in marks.items() if at[row]) for row in range(len(ages))]
    return _with_m_link(analysis, sheet_of("age", ages, columns, remarks))


def _turnover_rows(table: LifeTable) -> dict[str, tuple[float, str]]:
    """Return each value of Granfeldt's Table 1, with its remark."""
    growth, everyone = 100 * monthly_growth(table.weights), np.ones(len(table.weights))
    parts = {"juvenile": table.juvenile, "exploitable": ~table.juvenile}
    rows = {}
    for name, part in ({"whole": everyone} | parts | {"deceased": table.z}).items():
        share = table.biomass * part
        mean = float(growth @ share / share.sum()) if share.any() else np.nan
        rows[f"growth, {name}"] = mean, "% a month, weighted by biomass"
    for title, amounts, remark in (
        ("biomass", table.biomass, "% of the whole"),
        ("numbers", table.numbers, "% of the whole"),
        ("dead biomass", table.biomass * table.z, "% of all that dies"),
        ("dead numbers", table.numbers * table.z, "% of all that die"),
    ):
        for name, part in parts.items():
            rows[f"{title}, {name}"] = float(in_percent(amounts) @ part), remark
    return rows | {"turnover": (float(table.turnover), "Annual deaths in weight over mean biomass")}


def _turnover(analysis: Analysis) -> Sheet:
    first, second = (
        _turnover_rows(equilibrium.life_table(analysis)),
        equilibrium.second_life_table(analysis),
    )
    tables = [first, _turnover_rows(second)] if second else [first]
    columns = {
        f"at_{rounded(rows['turnover'][0])}": (
            [value for value, _ in rows.values()],
            Heading(f"At {rounded(rows['turnover'][0])}", "", "The value at this turnover rate"),
        )
        for rows in tables
    }
    sheet = sheet_of("quantity", list(first), columns, [remark for _, remark in first.values()])
    return _with_m_link(
        analysis, replace(sheet, mixed_units=True, row_words=tuple(map(capital, first)))
    )


def _mortality(analysis: Analysis) -> Sheet:
    found = equilibrium.mortality(analysis)
    columns = {
        "numbers": (
            100 * found.shares,
            Heading("Numbers", "%", "The long-term mean share of the fully recruited fish"),
        ),
        "dying": (
            100 * found.dying,
            Heading(
                "Observed", "%", "Annual mortality: the fall in numbers from this age to the next"
            ),
        ),
        "line": (
            100 * found.line.share_dying(found.spawnings),
            Heading("Fitted", "%", "Annual mortality from the fitted line (Granfeldt's Formula 1)"),
        ),
        "spawnings": (found.spawnings, Heading("Spawnings", "", "Years since 80% maturity")),
    }
    return sheet_of("age", found.ages, columns)


def _mean_mortalities(analysis: Analysis) -> dict[str, tuple[float, str]]:
    found = equilibrium.mortality(analysis)
    line, first = found.line, found.ages.start - window(analysis).ages.start
    rows = {
        "basic mortality": (
            100 * line.basic,
            "% a year, before spawning stress: fishing and other M",
        ),
        "stress step": (100 * line.step, "% more with each year of spawning"),
        "mean, by numbers": (100 * line.mean(found.spawnings, found.shares), _FORMULA_2),
    }
    if (weights := optional(equilibrium.mean_weights, analysis)) is not None:
        biomass = found.shares * weights[first : first + len(found.ages)]
        rows["mean, by biomass"] = 100 * line.mean(found.spawnings, biomass), _FORMULA_2
    if (size := optional(equilibrium.stock_size, analysis)) is not None:
        rows["mean landings"] = equilibrium.mean_landings(analysis), "Tonnes a year"
        rows["mean stock size"] = size, "Tonnes of fully recruited fish: landings over F"
    return rows


def _mean_mortality(analysis: Analysis) -> Sheet:
    rows = _mean_mortalities(analysis)
    values, remarks = zip(*rows.values(), strict=True)
    sheet = sheet_of("quantity", list(rows), {"value": (values, Heading("Value"))}, remarks)
    in_tonnes = {"mean landings": "Tonnes a year", "mean stock size": "Tonnes"}
    units = tuple(in_tonnes.get(name, "% a year") for name in rows)
    return replace(sheet, mixed_units=True, row_words=_row_words(rows), briefs=units)


def _has_terminal_f(stock: Stock) -> bool:
    return applies(stock, TERMINAL_F.key)


def _with_terminal_f(f: float, stock: Stock) -> Stock:
    return stock.with_settings(**{TERMINAL_F.key: float(f"{f:.3g}")})


def _catch_curves(analysis: Analysis) -> Sheet:
    found, ages = curves.catch_curves(analysis), curves.fitted_ages(analysis)
    z = floats([curve.fit.z for curve in found.values()])
    f = z - natural_mortality(analysis)[np.isin(window(analysis).ages, ages)].mean()
    columns = {
        "z": (z, Heading("Z", "", "Total mortality, from the fall of log numbers with age")),
        "se": (
            [curve.fit.z_se for curve in found.values()],
            Heading("s.e. of Z", "", "The standard error of Z"),
        ),
        "f": (f, Heading("F", "", "Z less the mean M of these ages")),
        "ages": (
            [curve.fit.points for curve in found.values()],
            Heading("Ages", "", "The number of ages in the regression"),
        ),
    }
    links = {
        row: Link("sets terminal F to this F", partial(_with_terminal_f, each))
        for row, each in enumerate(f.tolist())
        if each > 0 and analysis.read(_has_terminal_f)
    }
    sheet = sheet_of(analysis[settings.Z_BY], list(found), columns)
    return replace(sheet, unit=f"ages {spans(ages)}", links=links)


def _m_estimates(analysis: Analysis) -> Sheet:
    oldest = analysis[settings.LONGEVITY]
    rows = {"longevity": [float(m_from_longevity(oldest)), *[np.nan] * 3]}
    remarks = [f"Hoenig (1983), for a maximum age of {oldest} years"]
    if line := optional(curves.effort_line, analysis):
        rows["z and effort"] = [line.m, line.m_se, line.q, line.q_se]
        remarks.append(f"Z = {rounded(line.m)} + {rounded(line.q)} times effort")
    headings = {
        "m": Heading("M", "", "Natural mortality"),
        "m_se": Heading("s.e. of M", "", "The standard error of M"),
        "q": Heading("q", "", "Catchability: F for one unit of effort"),
        "q_se": Heading("s.e. of q", "", "The standard error of q"),
    }
    links = {
        row: Link("sets M to this", partial(with_m, float(f"{m:.3g}")))
        for row, (m, *_) in enumerate(rows.values())
        if m > 0
    }
    sheet = sheet_of_rows("from", list(rows), headings, list(rows.values()), remarks)
    return replace(sheet, mixed_units=True, links=links, row_words=_row_words(rows))


def figures(analysis: Analysis) -> list[Figure]:
    found = []
    with suppress(StockError):
        rows = {name: value for name, (value, _) in _mean_mortalities(analysis).items()}
        labels = {
            "basic mortality": "Basic mortality",
            "stress step": "Stress",
            "mean, by numbers": "Mean",
        }
        found = [Figure(label, rows[name], "%") for name, label in labels.items()]
        found += [Figure("Stock", rows[name], "t") for name in {"mean stock size"} & {*rows}]
    with suppress(NoData):
        found.append(Figure("Z", curves.catch_curves(analysis)[curves.MEAN].fit.z, ""))
    return found


LIFE_TABLE = Result(
    "life-table",
    "Life table",
    "M, biomass and yield at equilibrium (Granfeldt 1979). The assessment does not use this M",
    _life_table,
)
TURNOVER_TABLE = Result(
    "turnover",
    "Turnover",
    "Growth, biomass and numbers of juvenile and exploitable fish, at two turnover rates",
    _turnover,
)
MORTALITY = Result(
    "mortality",
    "Mortality",
    "Annual mortality from one age to the next, and the line fitted to it",
    _mortality,
)
MEAN_MORTALITY = Result(
    "mean-mortality",
    "Mean mortality",
    "Basic, spawning stress and mean mortality, and the mean stock size",
    _mean_mortality,
)
CATCH_CURVES = Result(
    "catch-curves",
    "Catch curves",
    "Z from the mean age composition, and by year or year class",
    _catch_curves,
)
M_ESTIMATES = Result(
    "m-estimates",
    "M estimates",
    "M from longevity, and from the regression of Z on effort",
    _m_estimates,
)
RESULTS = (LIFE_TABLE, TURNOVER_TABLE, MORTALITY, MEAN_MORTALITY, CATCH_CURVES, M_ESTIMATES)
