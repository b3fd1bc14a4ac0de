"""The input file of NOAA's VPA/ADAPT."""

import re
from pathlib import Path

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.numerals import read_number
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.table import Table, empty_table, table_of
from yearclass.workbench.core.wording import quoted, spans
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import OLDEST_AGE
from yearclass.workbench.files.formats.lines import ANY_SIGN, Lines
from yearclass.workbench.files.resolve.draft import StockDraft, cell_kind
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Row
from yearclass.workbench.methods.cohort.settings import A_RATIO

_TABLES = {
    "CATCH AT AGE": "catch",
    "WEIGHT AT AGE": "weights",
    "BIOMASS": "stock-weights",
    "SSB": "spawning-weights",
    "M MATRIX": "m",
    "MATURITY": "maturity",
}
_KNOWN = {
    *_TABLES,
    *("MODEL ID", "PARAM", "MFSPAWN", "SURVEY INDEX", "CHECKED INDEX", "PARTIAL RECRUIT"),
    *("AGE ESTIMATE", "F-PLUS", "AGES-F", "AGES-SUMMARY"),
}
_LEAST_SELECTIVITY = 0.001
_HEADING = re.compile(r"[A-Z][A-Z_ -]{2,30}")
_TEXT_LINES = {"MODEL ID": 1, "SURVEY INDEX": 4}
"""Sections that start with lines of text, which could be taken for headings."""


def is_noaa_vpa(text: str) -> bool:
    return text[:100].lstrip(' \t\r\n"').upper().startswith("VPA/ADAPT V") or all(
        re.search(rf"(?im)^ *{heading}[ \t\r,;]*\n", text[:20_000])
        for heading in ("PARAM", "CATCH AT AGE")
    )


def _sections(whole: Lines) -> dict[str, Lines]:
    sections: dict[str, Lines] = {}
    rows: list[Row] = []
    text_due = 0
    for row in whole.rows:
        words = " ".join(row.cells)
        words = words.upper() if words.upper() in _KNOWN else words
        if _HEADING.fullmatch(words) and (not text_due or words == "PARAM"):
            rows, text_due = [], _TEXT_LINES.get(words, 0)
            sections[words] = Lines(whole.name, rows, whole.options)
        else:
            # 1.0*35 stands for 35 values of 1.0.
            repeats = (
                re.fullmatch(r"(.+)\*([0-9]{1,4})", cell) or cell for cell in row.cells[:2000]
            )
            cells = [
                [each] if isinstance(each, str) else [each[1]] * int(each[2]) for each in repeats
            ]
            rows.append(Row(row.line, [cell for part in cells[:2000] for cell in part][:2000]))
            text_due = max(text_due - 1, 0)
    return sections


def read_noaa_vpa(path: Path, text: str, options: ReadOptions) -> StockDraft:
    sections = _sections(Lines.of(text, path.name, options))
    if "PARAM" not in sections:
        raise StockError(f"{path.name} has no PARAM section.")
    param, draft = sections.pop("PARAM"), StockDraft(path.stem, path.name)
    year_count, age_count, *_, first_year, first_age = param.wholes("the seven sizes of PARAM", 7)
    years = param.checked(range(first_year, first_year + year_count), "year")
    ages = param.checked(range(first_age, first_age + age_count), "age")
    if len(ages) < 2:
        raise StockError(f"{path.name}: PARAM must give two or more ages.")
    if (title := sections.pop("MODEL ID", None)) and title.rows:
        draft.where += f" ({' '.join(title.rows[0].cells)[:200]})"
    for heading, name in _TABLES.items():
        if lines := sections.pop(heading, None):
            span = range(years.start, years.stop + (lines.left == len(years) + 1))
            values = _block(lines, span, len(ages), cell_kind(name))
            draft.add(name, Table(tuple(ages), tuple(span), values.T), f"its {heading}")
    if lines := sections.pop("MFSPAWN", None):
        m, f = lines.block(["MFSPAWN"], 2, cell_kind("maturity"), lambda at: "a share")[0][
            0
        ].tolist()
        draft.settings |= {"m_before_spawning": m, "f_before_spawning": f}
    if span_of_f := _ages_in(sections, "AGES-SUMMARY", ages, draft):
        draft.settings |= {"mean_f_from": span_of_f[0], "mean_f_to": span_of_f[-1]}
    if lines := sections.pop("SURVEY INDEX", None):
        checked = sections.pop("CHECKED INDEX", None)
        used = [cell for row in checked.rows for cell in row.cells] if checked else None
        _read_indices(lines, used, ages, years, draft)
        if used != [] and any(map(fleet_of, draft.tables)):
            _read_tuning(sections, ages, draft)
    draft.assume_plus_group()
    if sections:
        draft.leave_out(", ".join(sections), "settings of that program")
    return draft


def _read_tuning(sections: dict[str, Lines], ages: range, draft: StockDraft) -> None:
    def numbers(heading: str, kind: Number) -> list[float]:
        lines = sections.pop(heading, None)
        cells = [cell for row in lines.rows for cell in row.cells if cell] if lines else []
        values = [read_number(cell.replace(",", "."), ".") for cell in cells]
        known = [value for value in values if value is not None and kind.allows(value)]
        if len(known) < len(values):
            draft.leave_out(heading, f"its values must be {kind.bounds}", needed=True)
            return []
        return known

    pattern = numbers("PARTIAL RECRUIT", Number(0, A_RATIO.high))[: len(ages)]
    if 0 in pattern:
        draft.assume(f"A partial recruitment of zero is taken as {_LEAST_SELECTIVITY}.")
    estimated = [int(age) for age in numbers("AGE ESTIMATE", Number(0, OLDEST_AGE))]
    if others := [age for age in estimated if age not in ages[1:]]:
        draft.assume(
            f"AGE ESTIMATE lists age {spans(others)}, which is not estimated for the year after "
            f"the last: only the survivors at ages {spans(ages[1:])} can be."
        )
    ratios = numbers("F-PLUS", A_RATIO)
    if len(set(ratios)) > 1:
        draft.assume("F-PLUS varies by year. The last year's ratio is used for all.")
    draft.settings |= {
        "method": "adapt",
        "selectivity": [each or _LEAST_SELECTIVITY for each in pattern] or None,
        "survivor_ages": [age for age in estimated if age in ages[1:]] or None,
        "plus_ratio": ratios[-1] if ratios else None,
    }
    span = _ages_in(sections, "AGES-F", ages, draft)
    if span and (below := range(span[0], ages[-1] - 1)):
        draft.settings |= {"oldest_rule": "heincke", "oldest_ratio_ages": len(below)}
        draft.assume(
            f"F at the oldest age is by Heincke's method, from age {spans(below)}: "
            "set oldest_rule if it is not."
        )


def _block(lines: Lines, years: range, width: int, kind: Number) -> Array:
    values, long = lines.block(list(map(str, years)), width, kind, lambda at: f"value {at + 1}")
    if long:
        raise StockError(f"{lines.at(long[0])}: the row is long: {width} values are due.")
    if lines.left:
        raise StockError(f"{lines.at(lines.take(''))}: there are more rows than years.")
    return values


def _age_span(text: str, ages: range) -> range:
    """Like 4, 4-6, 4:6 or 4+. Ages past the last are in the plus group."""
    if not (found := re.fullmatch(r"([0-9]{1,3})(?:[-: ]([0-9]{1,3}))?(\+)?", text)):
        return range(0)
    first, last = int(found[1]), ages[-1] if found[3] else int(found[2] or found[1])
    return range(first, min(last, ages[-1]) + 1) if first in ages else range(0)


def _joined(row: Row) -> Row:
    """With spans such as "4 - 6" in one cell."""
    return Row(row.line, re.sub(r" ?([-:]) ?", r"\1", " ".join(row.cells)).split())


def _ages_in(sections: dict[str, Lines], heading: str, ages: range, draft: StockDraft) -> range:
    if not (lines := sections.pop(heading, None)) or not lines.rows:
        return range(0)
    text = " ".join(_joined(lines.rows[0]).cells)
    if not (span := _age_span(text, ages)):
        draft.leave_out(heading, f"{quoted(text)} is not within ages {spans(ages)}", needed=True)
    return span


def _either(lines: Lines, row: Row, yes: str, no: str, due: str) -> list[bool]:
    """For each index, whether its entry in a heading line fits `yes` rather than `no`."""
    for cell in row.cells:
        if not re.fullmatch(f"{yes}|{no}", cell, re.IGNORECASE):
            raise StockError(f"{lines.at(row)}: {quoted(cell)} should be {due}.")
    return [bool(re.fullmatch(yes, cell, re.IGNORECASE)) for cell in row.cells]


def _read_indices(
    lines: Lines, used: list[str] | None, ages: range, years: range, draft: StockDraft
) -> None:
    """Each column is one index. Those of single ages are gathered into fleets by their tags."""
    heads = [lines.take("the four lines that head the indices") for _ in range(4)]
    heads[1] = _joined(heads[1])
    if odd := [row for row in heads if len(row.cells) != len(heads[0].cells)]:
        raise StockError(
            f"{lines.at(odd[0])} has {len(odd[0].cells)} entries, but line {heads[0].line} names "
            f"{len(heads[0].cells)} indices. Each needs one entry, and a name with no spaces."
        )
    years = range(years.start, years.stop + (lines.left > len(years)))
    values = _block(lines, years, len(heads[0].cells), ANY_SIGN)
    if (values <= 0).any():
        draft.assume("An index of zero or less means missing in this format, and is read so.")
    values = np.where(values > 0, values, np.nan)
    fleets: dict[tuple[str, bool], str] = {}
    means = _either(lines, heads[2], "mean", r"0?1-?jan.*|jan-?0?1", "1-JAN or MEAN")
    counts = _either(lines, heads[3], "num.*", "weights?|biomass|wt", "NUMBER or WEIGHT")
    for column, (tag, age_text, through_year, in_numbers) in enumerate(
        zip(heads[0].cells, heads[1].cells, means, counts, strict=True)
    ):
        if not (span := _age_span(age_text, ages)):
            raise StockError(
                f"{lines.at(heads[1])}: {quoted(age_text)} should be an age, or a span like "
                f"{ages[0]}-{ages[-1]}, within the stock's ages."
            )
        off = used is not None and str(column + 1) not in used
        origin, stem = f"its index {tag}", re.sub(r"[\W_]*[0-9]+$", "", tag) or tag
        if len(span) > 1 or not in_numbers:
            name = draft.new_fleet(tag)
            draft.add(
                f"total-{name}", table_of("year", years, {"index": values[:, column]}), origin
            )
            draft.settings[f"{name}.unit"] = "numbers" if in_numbers else "biomass"
            draft.settings[f"{name}.use"] = "no" if off else None
            left_out = [f"{age}:*" for age in ages if age not in span]
        else:
            name = fleets.get((stem, through_year), "")
            old = draft.tables.get(f"index-{name}")
            if old is None or np.isfinite(old.over(span, years)).any():
                name = fleets[stem, through_year] = draft.new_fleet(stem)
                old = empty_table(span, years)
            rows = range(min(int(old.rows[0]), span[0]), max(int(old.rows[-1]), span[0]) + 1)
            cells: dict[Cell, float] = {
                (span[0], year): value
                for year, value in zip(years, values[:, column].tolist(), strict=True)
            }
            draft.tables.pop(f"index-{name}", None)
            draft.add(
                f"index-{name}", old.laid_out(rows, years).with_cells(cells), f"its index {stem}"
            )
            left_out = [f"{span[0]}:*"] if off else []
        draft.settings |= {f"{name}.start": 0.0, f"{name}.end": float(through_year)}
        if left_out:
            draft.settings[f"{name}.off"] = (
                f"{draft.settings.get(f'{name}.off', '')} {' '.join(left_out)}"
            )
