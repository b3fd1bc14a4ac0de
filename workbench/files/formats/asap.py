"""The input file of ASAP3: its data, without its own model's settings."""

import math
import re
from dataclasses import replace
from itertools import chain, islice, takewhile
from pathlib import Path

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.workbench.core.numerals import read_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.core.wording import quoted, rounded, spans
from yearclass.workbench.files.formats.lines import Lines
from yearclass.workbench.files.resolve.draft import StockDraft, cell_kind
from yearclass.workbench.files.resolve.fleets import weighted_mean
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Row

_END_MARK = "-23456"
_SIZE = re.compile(r"[0-9]{1,4}")
_LABELS = re.compile(r"(?is)#\s*number of years.{1,200}#\s*first year.{1,200}#\s*number of ages")


def is_asap(text: str) -> bool:
    """Whether it starts with ASAP's sizes: of years, the first year, of ages, of fleets..."""
    start = text[:20_000]
    lines = [line.partition("#")[0].strip(" \t\r,;").split() for line in start.split("\n")]
    lines = [line for line in lines if line]
    sizes = [int(word) for word in takewhile(_SIZE.fullmatch, islice(chain(*lines), 6))]
    if re.match(r'\s*"?#\s*ASAP', start, re.IGNORECASE) or _LABELS.search(start):
        return not lines or (len(lines[0]) in (1, 6) and bool(sizes))
    if len(sizes) < 6 or not (sizes[0] <= 1000 and 1800 <= sizes[1] <= 2200 and sizes[3] < 100):
        return False
    # With no comment to go by, the sizes must be followed by a row of M for each year.
    widths = [len(line) for line in lines[6:8]]
    return all(len(line) == 1 for line in lines[:6]) and widths == [sizes[2]] * 2 and sizes[2] > 1


class _Numbers:
    """ASAP reads numbers one after another, whatever lines they are on."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.next = lines, 0
        self.words = [(row, cell) for row in lines.rows for cell in row.cells if cell]

    def take(self, what: str, *shape: int) -> Array:
        count = math.prod(shape)
        words = self.words[self.next : self.next + count]
        if len(words) < count:
            raise StockError(
                f"{self.lines.name} is an incomplete ASAP3 file: it ends before {what} can be read."
            )
        self.next += count
        values = [read_number(text, ".") for _, text in words]
        for (row, text), value in zip(words, values, strict=True):
            if value is None or abs(value) > 1e15:
                raise StockError(f"{self.lines.at(row)}: {quoted(text)} in {what} is not a number.")
        if len(shape) > 1 and count and self.words[self.next : self.next + 1]:
            self._check_rows(what, words, shape[-1])
        return np.array(values, dtype=float).reshape(shape)

    def _check_rows(self, what: str, words: list[tuple[Row, str]], width: int) -> None:
        """A table that ends in mid-line has lost or gained a value."""
        if self.words[self.next][0] is words[-1][0]:
            odd = next((row for row, _ in words if len(row.cells) != width), words[-1][0])
            raise StockError(f"{self.lines.at(odd)}: each row of {what} needs {width} values.")

    def count(self, what: str, least: int, most: int) -> int:
        value = float(self.take(what, 1)[0])
        if not value.is_integer() or not least <= value <= most:
            row = self.words[self.next - 1][0]
            raise StockError(f"{self.lines.at(row)}: {what} must be from {least} to {most:,}.")
        return int(value)


def read_asap(path: Path, text: str, options: ReadOptions) -> StockDraft:
    if re.match(r"\s*#\s*ASAP VERSION [124]", text[:200], re.IGNORECASE):
        raise StockError(f"{path.name} is for another version of ASAP. Only version 3 is read.")
    lines = Lines.of(text, path.name, options)
    data, draft = _Numbers(lines), StockDraft(path.stem, path.name)
    count, first = data.count("the number of years", 1, 1000), data.count("the first year", 0, 9000)
    years, ages = (
        range(first, first + count),
        range(1, data.count("the number of ages", 2, 200) + 1),
    )
    fleets, blocks = (
        data.count("the number of fleets", 1, 99),
        data.count("the number of blocks", 1, 999),
    )
    surveys, shape = data.count("the number of indices", 0, 99), (len(years), len(ages))

    def add(name: str, values: Array) -> None:
        kind = cell_kind(name)
        if values.max() > kind.high:
            raise StockError(f"{path.name}: the values of {name} must be {kind.bounds}.")
        draft.add(name, Table(tuple(ages), tuple(years), _known(values).T), path.name)

    m = data.take("the values of M", *shape)
    by_maturity_alone, spawning_time = data.take("the spawning options", 2).tolist()
    if not 0 <= spawning_time <= 1:
        raise StockError(f"{path.name}: the share of the year before spawning must be 0 to 1.")
    maturity = data.take("the maturities", *shape)
    matrices = data.take("the weights", data.count("the weight matrices", 1, 999), *shape)
    weights = [
        matrices[data.count("a weight pointer", 1, len(matrices)) - 1]
        for _ in range(2 * fleets + 4)
    ]
    data.take(
        "the selectivity settings", fleets * count + blocks * (1 + 4 * (len(ages) + 6)) + 2 * fleets
    )
    mean_f_ages = [data.count("an age of average F", 1, len(ages)) for _ in range(2)]
    data.take("the report options", 2 + fleets)
    removed = data.take("the catches and discards", 2, fleets, count, len(ages) + 1)
    data.take("the release shares", fleets, *shape)

    each = floats(weights[: 2 * fleets]).reshape(fleets, 2, *shape).swapaxes(0, 1)
    numbers, tonnes = _in_numbers(removed, each, draft), removed[..., -1].clip(0).sum(axis=(0, 1))
    caught = numbers.sum(axis=(0, 1))
    add("catch", np.where(_unknown(removed, years, draft), -1, caught))
    mixed = numbers.any(axis=(2, 3)).sum() > 1
    mean = weighted_mean(each.reshape(-1, *shape), numbers.reshape(-1, *shape))
    add("weights", np.where(caught > 0, mean, weights[0]) if mixed else weights[0])
    for name, values in (("stock-weights", weights[-1]), ("spawning-weights", weights[-2])):
        add(name, values)
    add("m", m)
    add("maturity", maturity)
    if numbers.any(axis=(0, 2, 3)).sum() > 1:
        _keep_fleets(numbers, each, draft)
    if mixed:
        draft.assume("The catch is the sum of all the fleets and their discards.")
    if by_maturity_alone:
        draft.assume("The file counts spawners in numbers. Here they are weighed.")
    draft.settings |= dict.fromkeys(("f_before_spawning", "m_before_spawning"), spawning_time)
    draft.settings |= dict(zip(("mean_f_from", "mean_f_to"), sorted(mean_f_ages), strict=True))
    _read_surveys(data, surveys, _names(text, surveys), ages, years, draft)

    data.take("the phases and weights", 8 + count + surveys + 2 * fleets + 2 * count * fleets)
    samples = data.take("the sample sizes", count, fleets).clip(0, 1e6).sum(axis=1)
    draft.add_totals(
        table_of("year", years, {"landings": tonnes, "age_samples": samples}), path.name
    )
    draft.assume_plus_group()
    draft.assume("ASAP numbers its ages from 1, and so they are here.")
    draft.leave_out("ASAP's own settings", "selectivity, weighting, guesses and projections")
    return draft


def _keep_fleets(numbers: Array, weights: Array, draft: StockDraft) -> None:
    """Both arrays are (landed or discarded, fleet, year, age)."""
    total = draft.tables["catch"]
    caught, means = numbers.sum(axis=0), weighted_mean(weights, numbers, 1.0)
    for at, (fish, mean) in enumerate(zip(caught, means, strict=True), start=1):
        own = replace(total, values=np.where(np.isnan(total.values), np.nan, fish.T))
        draft.add(f"catch-fleet-{at}", own, draft.where)
        draft.add(f"weights-fleet-{at}", replace(total, values=_known(mean.T)), draft.where)


def _known(values: Array) -> Array:
    return np.where(values < 0, np.nan, values)


def _unknown(removed: Array, years: range, draft: StockDraft) -> Mask:
    """Where the catch at age is missing. Warns where only some fleets' part of it is."""
    at_age, tonnes = removed[..., :-1], removed[..., -1]
    aged: Mask = at_age.max(axis=-1) > 0
    any_aged: Mask = at_age.max(axis=(0, 1, 3)) > 0
    if (unaged := (tonnes > 0.01 * tonnes.clip(0).sum(axis=(0, 1))) & ~aged & any_aged).any():
        when = spans(
            year for year, some in zip(years, unaged.any(axis=(0, 1)), strict=True) if some
        )
        draft.leave_out(
            f"{rounded(tonnes[unaged].sum())} t of the catch in {when}",
            "a fleet or its discards have no ages there, so the catch at age is too low",
            needed=True,
        )
    whole_year: Mask = ~any_aged & ((tonnes.max(axis=(0, 1)) > 0) | (tonnes[0].min(axis=0) < 0))
    cells: Mask = (at_age * aged[..., None]).min(axis=(0, 1)) < 0
    return cells | whole_year[:, None]


def _in_numbers(removed: Array, weights: Array, draft: StockDraft) -> Array:
    """ASAP takes only the shares from the catch at age, so a file may hold just those."""
    at_age, tonnes = removed[..., :-1].clip(0), removed[..., -1:]
    factors = ratio(tonnes, (at_age * weights).sum(axis=-1, keepdims=True))
    known = factors[factors > 0]
    if not known.size or (abs(np.log(known)) < 0.3).mean() > 0.8:
        return at_age
    draft.assume("The catch at age does not add up to the total weights, so it is scaled to them.")
    return floats(at_age * np.nan_to_num(factors.clip(0)))


def _names(text: str, surveys: int) -> list[str]:
    after = re.split(r"(?i)#\s*Survey Names.*", text.rpartition(_END_MARK)[2])[1:]
    lines = [line.removeprefix("#$").strip() for line in "".join(after).split("\n")]
    names = [line for line in lines if line and line[0] != "#"]
    return names[:surveys] if len(names) >= surveys else [f"index {n + 1}" for n in range(surveys)]


def _read_surveys(
    data: _Numbers, count: int, names: list[str], ages: range, years: range, draft: StockDraft
) -> None:
    options = data.take("the index options", 10 * count).reshape(10, count)
    data.take("the index selectivities", count * 4 * (len(ages) + 6))
    tables = data.take("the indices", count, len(years), len(ages) + 4)
    for title, (unit, age_unit, _, month, link, _, first, last, aged, use), table in zip(
        names, options.T.tolist(), tables, strict=True
    ):
        name, seen = draft.new_fleet(title), table[:, 1] > 0
        totals = np.where(seen & (table[:, [1, 2, -1]].T > 0), table[:, [1, 2, -1]].T, np.nan)
        columns = {"index": totals[0], "cv": totals[1].clip(max=100)}
        if aged and age_unit == 2 and np.isfinite(totals[2]).any():
            columns["age_samples"] = totals[2].clip(max=1e6)
            shares = np.where(totals[2] > 0, _known(table[:, 3:-1]).T, np.nan)
            draft.add(f"ages-{name}", Table(tuple(ages), tuple(years), shares), draft.where)
        elif aged:
            draft.leave_out(f"The ages of {title}", "they are in weight, or have no samples")
        draft.add(f"total-{name}", table_of("year", years, columns), draft.where)
        start = (month - 1) / 12 if 1 <= month <= 13 else 0.0
        settings = {
            "start": start,
            "end": start if month >= 1 else 1.0,
            "unit": "biomass" if unit == 1 else "numbers",
            "use": None if use else "no",
            "selectivity": "fishery" if link > 0 else None,
            "off": [f"{age}:*" for age in ages if not first <= age <= last] or None,
        }
        draft.settings |= {f"{name}.{key}": value for key, value in settings.items()}
