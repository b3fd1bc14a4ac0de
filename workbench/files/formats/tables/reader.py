"""Plain tables as candidates: in text files, on sheets, and in R's matrices and data frames."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.formats.tables.frames import tables_in_frame
from yearclass.workbench.files.formats.tables.names import meaning_of, table_meant
from yearclass.workbench.files.formats.tables.parts import Part, tables_in
from yearclass.workbench.files.formats.tables.repairs import repaired
from yearclass.workbench.files.formats.tables.surveys import read_survey
from yearclass.workbench.files.resolve import words
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    HIDDEN,
    LANDINGS,
    Candidate,
    Evidence,
    Reading,
    Strength,
)
from yearclass.workbench.files.resolve.discards import SHARE
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import INDEX, ReadOptions
from yearclass.workbench.files.text.rows import Rows, ways_to_split, without_comments
from yearclass.workbench.files.text.tables import table_in

_A_SHARE = re.compile(r"frac(tions?)?|shares?|prop(ortions?)?")
_FLR_SLOTS = ("landings.n", "discards.n")
_OLD_FOR_A_FIRST_AGE = 8


def text_part(path: Path, text: str | None = None) -> Part:
    @cache
    def read() -> str:
        return read_text(path) if text is None else text

    return Part(
        path.stem, path.name, lambda: map(repaired, ways_to_split(read(), path.name)), path.name
    )


def sheet_parts(sheets: dict[str, Rows], file: Path, *, alone: bool = True) -> list[Part]:
    """A file's only table goes by the file's name, if nothing else says what it holds."""
    parts = [
        Part(name, rows.name, partial(list, [repaired(_uncommented(rows))]), name, rows.hidden)
        for name, rows in sheets.items()
        if without_comments(rows.rows)
    ]
    if len(parts) == 1 and meaning_of(file.stem).role:
        role = table_meant(file.stem)
        if not parts[0].meaning.role or (
            role.endswith("-weights") and "weights" in parts[0].meaning.role
        ):
            parts = [replace(parts[0], name=file.stem)]
    if alone:
        return parts
    if len(parts) == 1:
        return [replace(parts[0], source=file.name)]
    return [replace(part, source=f"{file.name}:{part.source}") for part in parts]


def _uncommented(sheet: Rows) -> Rows:
    comments = tuple(row.cell(0) for row in sheet.rows[:100] if row.cell(0).startswith("#"))
    return replace(sheet, rows=without_comments(sheet.rows), comments=comments)


def pieces_of(parts: Sequence[Part]) -> list[Part]:
    """Return every separate table in these files or sheets."""
    tables = [table for part in parts for table in tables_in(part, alone=len(parts) == 1)]
    return [each for table in tables for each in tables_in_frame(table, alone=len(tables) == 1)]


def read_parts(parts: Sequence[Part], draft: StockDraft, options: ReadOptions) -> Reading:
    pieces = pieces_of(parts)
    frasyr = len(parts) > 1 and any(_is_called(each, "caa") for each in pieces)
    tables = _Tables(options, len({each.lineage[0] for each in pieces}) == 1, frasyr)
    return Reading(
        draft, [*map(tables.candidate, pieces)], [partial(_finish, pieces, frasyr, draft)]
    )


def _is_called(part: Part, word: str) -> bool:
    return word in re.split(r"[_ ]", part.name.lower())


def _finish(pieces: Sequence[Part], frasyr: bool, draft: StockDraft) -> None:
    catches = [each for each in pieces if draft.sources.get(each.source) == "catch"]
    in_files = frasyr and any(Path(each.source).suffix for each in catches)
    if in_files or any(_is_called(each, "catch.n") for each in catches):
        draft.assume_plus_group()  # Both frasyr and FLR do so.
    if catches and int(first := draft.tables["catch"].rows[0]) >= _OLD_FOR_A_FIRST_AGE:
        said = [word for cell in catches[0].title for word in cell.split()]
        if not any(labels.word_in(word) in labels.AGE_WORDS for word in said):
            draft.warn(
                f"The youngest age in {catches[0].origin} is {first}. If these are lengths, they "
                'cannot be assessed as ages. If they are ages, head them "age".'
            )


@dataclass(frozen=True)
class _Tables:
    options: ReadOptions
    alone: bool
    """Whether all the tables are in one file or sheet."""
    frasyr: bool

    def candidate(self, part: Part) -> Candidate:
        meant = part.meaning
        role, against, tags = meant.role, meant.against, meant.tags
        if meant.landed and len(rest := tags - {LANDINGS}) == 1 and _A_SHARE.fullmatch(min(rest)):
            role, against, tags = SHARE, "", frozenset()
        strength = Strength.STATED if part.name in _FLR_SLOTS and part.within else Strength.NAMED
        sign = "its name" if meaning_of(part.name).role or part.within else "its title"
        all_fleets = words.WHOLE.intersection(re.findall(r"[a-z]+", part.source.lower()))
        sam_named = bool(re.match(r"(?i)cn($|[\W_])", part.name))
        return Candidate(
            source=part.source,
            origin=part.origin,
            name=part.name,
            aliases=tuple(name for each in part.lineage for name in (each.source, each.name)),
            read=cache(partial(self._read, part)),
            add_survey=partial(self._add_survey, part),
            evidence=(Evidence(role, strength, sign),) if role else (),
            title=part.unit_text,
            against=against,
            withheld=HIDDEN if part.hidden else "",
            tags=tags,
            portion=DISCARDS if DISCARDS in tags else LANDINGS if LANDINGS in tags else "",
            is_all_fleets=bool(all_fleets) or (sam_named and not tags),
            sam_named=sam_named,
            is_table=part.top is not None,
            is_piece=part.within is not None,
        )

    def _read(self, part: Part, role: str) -> tuple[Table, list[Note]]:
        return part.read(partial(self._table, part, role), self.options, alone=self.alone)

    def _table(self, part: Part, role: str, options: ReadOptions) -> tuple[Table, list[Note]]:
        if role == "maturity" and re.search(r"%|per ?cent", part.unit_text, re.IGNORECASE):
            table, notes = self._read(part, "catch")
            if 1 < np.nanmax(table.values, initial=0) <= 100:
                note = Note("read", f"{part.origin} is in percent, and is divided by 100.")
                return replace(table, values=table.values / 100), [*notes, note]
        _check_one_unit(part, role)
        return table_in(part.ways(), part.origin, find_input(role), options)

    def _add_survey(self, part: Part, role: str, draft: StockDraft) -> None:
        read = partial(read_survey, part, role, draft, frasyr=self.frasyr)
        try:
            part.read(read, self.options, alone=self.alone)
        except StockError as error:
            asked = INDEX in (self.options.roles.get(name) for name in (part.source, part.name))
            if isinstance(error, Ambiguous) or part.top or asked or role != INDEX:
                raise
            why = 'it is not a table by age and year, nor one of just "year" and "index"'
            draft.pass_over(part.source, why, needed=not part.within, origin=part.origin)


def _check_one_unit(part: Part, role: str) -> None:
    """No answer could put right a table whose values are in two units."""
    stated = fish_stated if role == "catch" else tonnes_stated
    within = [text for text in part.units_within if stated(text)]
    if within and len(stated(part.unit_text)) > 1 and role.endswith(("catch", "weights")):
        raise StockError(
            f"{part.origin} gives more than one unit, such as {quoted(within[-1].strip('() '))}. "
            "Put all its values in one unit, and name only that one."
        )
