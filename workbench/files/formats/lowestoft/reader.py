"""A set of Lowestoft files as candidates: from its index, from its folder, or from one file."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.gears import gear_of
from yearclass.workbench.files.folder import stock_name_in
from yearclass.workbench.files.formats.lowestoft.data import Head, head_of, read_data, title_of
from yearclass.workbench.files.formats.lowestoft.files import (
    ORDER,
    SAM_NAMES,
    SAM_PARTS,
    LowestoftFile,
    evidence_of,
    named,
    places_in,
)
from yearclass.workbench.files.formats.lowestoft.index import is_file, listed_in, slots_in
from yearclass.workbench.files.formats.lowestoft.sam_folder import SamFolder, configs_for
from yearclass.workbench.files.formats.lowestoft.tuning import read_ssb_indices, read_tuning
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    TOTAL,
    Candidate,
    Evidence,
    Reading,
    Strength,
)
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.words import has_version
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import INDEX, ReadOptions
from yearclass.workbench.files.text.tables import read_table

Heads = Mapping[Path, Head]
"""The Lowestoft files in a folder, and what the first lines of each say that it is."""
_NEEDED = (*ORDER[1:], INDEX)
_SUFFIXES = (".dat", ".txt", ".csv", ".tsv", ".prn", ".tab", ".tun", "")
_TUNING_SLOT, _RESULT_SLOTS = 10, {8: "f", 9: "n"}
_MOST_FILES = 300
_NOT_LOWESTOFT = "it does not start as a Lowestoft file does"


def read_index(index: Path, heads: Heads, options: ReadOptions) -> Reading:
    name = re.sub(r"(?i)\W+index( file)?$", "", title_of(read_text(index)) or index.stem)
    slots = slots_in(index)
    listed = [_file(path, heads, slot) for slot, path in enumerate(slots) if path]
    files = named([*listed, *(f for f in _beside(index.parent, heads) if f.path not in slots)])
    others = [path for path, head in heads.items() if head.kind == "index" and path != index]
    theirs = {path for other in others for path in listed_in(other)}
    places, absent = places_in(files), [each for each in files if not is_file(each.path)]
    files = [each for each in files if each not in absent]
    draft = StockDraft(name, index.name)
    reading = _Set(files, draft, options).reading(index.parent, places, theirs)
    reading.finishers[:0] = [
        partial(_say_absent, absent, places, files, draft),
        partial(_say_how_chosen, files, options, draft),
    ]
    return reading


def read_folder(
    folder: Path, heads: Heads, options: ReadOptions, config: Path | None = None
) -> Reading:
    """`config` is the one of SAM's configurations that was opened, if any."""
    draft = StockDraft(stock_name_in(folder), folder.resolve().name)
    return _Set(named(_beside(folder, heads)), draft, options).reading(folder, config=config)


def has_catch(heads: Heads) -> bool:
    files = named([LowestoftFile(path, head) for path, head in heads.items()])
    return any((each.by_name or each.by_code) == "catch" for each in files)


def read_alone(path: Path, head: Head, options: ReadOptions) -> Reading:
    draft, (own,) = StockDraft(path.stem, path.name), named([_file(path, {path: head})])
    reading = _Set([own], draft, options).reading(None)
    if own.by_name not in ("", "catch"):  # Its name is enough, as it is no stock without its set.
        by_name = (Evidence(own.by_name, Strength.STATED),)
        reading.candidates = [replace(each, evidence=by_name) for each in reading.candidates]
    if own.word == "cn" and own.after:
        fleets = [
            each.name
            for each in named(_beside(path.parent, {}))
            if each.by_name == "catch" and each.path != path
            if each.after and not has_version(each.after)
        ]
        if fleets:
            why = f"{path.name} may be one fleet of several, which opening the folder would sum"
            draft.leave_out(", ".join(fleets), why, needed=True)
    return reading


def _file(path: Path, heads: Heads, slot: int | None = None) -> LowestoftFile:
    text = ""
    if path in heads or slot is not None:
        with suppress(StockError, OSError, ValueError):
            text = read_text(path)
    head = heads.get(path) or head_of(text)
    return LowestoftFile(path, head if head != Head("index") else None, title_of(text), slot)


def _beside(folder: Path, heads: Heads) -> list[LowestoftFile]:
    """Return the folder's Lowestoft files, and other text files, which an answer may name."""
    paths = [
        path
        for path in sorted(folder.iterdir())[:_MOST_FILES]
        if path in heads or (path.suffix.lower() in _SUFFIXES and is_file(path))
    ]
    return [_file(p, heads) for p in paths if heads.get(p) != Head("index") and p.name[0] != "."]


def _answer(file: LowestoftFile, options: ReadOptions) -> str:
    loose = {name.casefold(): role for name, role in options.roles.items()}
    return loose.get(file.name.casefold()) or loose.get(file.path.stem.casefold(), "")


@dataclass
class _Set:
    files: list[LowestoftFile]
    draft: StockDraft
    options: ReadOptions
    fleets: Fleets = field(default_factory=list)
    """The surveys that have been read, in the order that SAM numbers them."""

    def reading(
        self,
        folder: Path | None,
        places: Mapping[int, str] | None = None,
        of_other_sets: Collection[Path | None] = (),
        config: Path | None = None,
    ) -> Reading:
        configs = configs_for(folder) | ({config.name: config} if config else {}) if folder else {}
        if config:
            configs = {name: path for name, path in configs.items() if path == config}
        answered = {each.name for each in self.files if _answer(each, self.options)}
        sam = SamFolder(self.files, answered, configs, self.fleets, self.draft, self.options)
        candidates = [self._candidate(each, places or {}, of_other_sets) for each in self.files]
        return Reading(self.draft, candidates, [sam.configure], [*configs])

    def _candidate(
        self, file: LowestoftFile, places: Mapping[int, str], of_other_sets: Collection[Path | None]
    ) -> Candidate:
        evidence = evidence_of(file, self.files, places)
        if table := _exported_gear(file):
            evidence = (Evidence(table, Strength.STATED, "its title"),)
        role = evidence[0].role
        is_sam_part = file.word in SAM_PARTS and file.path.suffix.lower() == ".dat"
        of_discards = role in ORDER[1:3] and file.seems_discards
        return Candidate(
            source=file.name,
            origin=file.name,
            name=self._name(file),
            aliases=(file.path.stem,),
            read=cache(partial(self._read, file)),
            add_survey=partial(self._add_survey, file),
            evidence=evidence,
            title=self._title(file),
            doubt="it seems to be of the discards alone" if of_discards else "",
            withheld="" if is_sam_part else self._withheld(file, role, of_other_sets),
            prefix=file.before,
            tags=frozenset(file.after if file.word else ()),
            portion=DISCARDS if file.is_discards else TOTAL if file.is_total else "",
            is_all_fleets=file.is_all_fleets,
            sam_named=file.word in (*SAM_NAMES, *SAM_PARTS)
            or (file.word == "survey" and self._is_sam),
            listed=file.slot is not None,
            is_table=bool(file.head) or file.slot is not None,
            surveys=_survey_names(file),
        )

    def _name(self, file: LowestoftFile) -> str:
        """Programs differ on the type codes of F and N, so only a name or a slot tells those."""
        if file.word in _RESULT_SLOTS.values():
            return file.word
        by_slot = _RESULT_SLOTS.get(file.slot or 0)
        is_taken = any(each.word == by_slot for each in self.files)
        return by_slot if by_slot and not is_taken else file.path.stem

    @property
    def _is_sam(self) -> bool:
        return any(each.word == "cn" for each in self.files)

    def _withheld(self, file: LowestoftFile, role: str, of_others: Collection[Path | None]) -> str:
        if file.slot is not None:
            return ""
        if not file.head:
            return _NOT_LOWESTOFT
        listed = {each.by_name or each.by_code for each in self.files if each.slot is not None}
        if file.path in of_others:
            return "another index file lists it"
        if file.by_code and {file.by_name, file.by_code} <= listed | {""}:
            return "the index lists another file for it"
        if file.head.kind == "ssb":
            return "it is an index of SSB in ICA's layout, which the set does not list"
        if role == "fishery" and (listed or self._is_sam):
            return "the landings in tonnes are not needed"
        return ""

    def _title(self, file: LowestoftFile) -> str:
        """InterCatch gives the unit after the header, and reading the file adds it to the title."""
        if file.head and file.head.kind == "data" and file.title.startswith("Catch category"):
            with suppress(StockError):
                return read_data(file.path, "weights", StockDraft("", ""), self.options)[1]
        return file.title

    def _read(self, file: LowestoftFile, role: str) -> tuple[Table, list[Note]]:
        declared, answer = find_input(role), _answer(file, self.options)
        if not file.head and file.slot is None:
            if not answer:
                raise StockError(_NOT_LOWESTOFT)
            return read_table(file.path, declared, self.options)
        if file.is_tuning:
            choices = {f"{file.name}={INDEX}": "read its fleets"}
            raise Ambiguous(f"{file.name} holds tuning fleets, and not {role}.", "read", choices)
        if role != "fishery" and not isinstance(declared, ByAge):
            raise StockError(f"{file.name} holds values by age and year, which {role} does not.")
        own = StockDraft("", "")
        options = replace(self.options, roles={file.name: answer} if answer else {})
        table, _ = read_data(file.path, "landings" if role == "fishery" else role, own, options)
        return table, own.notes

    def _add_survey(self, file: LowestoftFile, role: str, draft: StockDraft) -> None:
        kind = file.head.kind if file.head else ""
        if kind == "data" or (not kind and role != INDEX):
            name = f"index-{draft.new_fleet(file.path.stem)}" if role == INDEX else role
            table, notes = self._read(file, name)
            draft.add(name, table, file.name)
            draft.notes += notes
        elif kind == "ssb":
            self.fleets += read_ssb_indices(file.path, draft, self.options)
        elif kind or _answer(file, self.options):
            self.fleets += read_tuning(file.path, draft, self.options)
        else:
            draft.pass_over(file.name, "it does not start as a tuning file does", needed=True)


def _exported_gear(file: LowestoftFile) -> str:
    """Return the gear's table, if its name and title are as in our own export."""
    kind, _, gear = file.path.stem.partition("_")
    table = f"{SAM_NAMES.get(kind)}-{gear}"
    return table if gear_of(table) and file.title.startswith(f"{table} (") else ""


def _survey_names(file: LowestoftFile) -> frozenset[str]:
    if file.head != Head("tuning"):
        return frozenset()
    lines = read_text(file.path).split("\n")[2:]
    names = {" ".join(line.lower().split()) for line in lines if re.match(r"\s*[^\W\d]", line)}
    return frozenset(names or [file.name])


def _say_absent(
    absent: Sequence[LowestoftFile],
    places: Mapping[int, str],
    files: Sequence[LowestoftFile],
    draft: StockDraft,
) -> None:
    roles = {*draft.sources.values()}
    catches = [each for each in files if draft.sources.get(each.name) == "catch"]
    unknown = not roles >= {"weights", "m", "maturity"}
    for file in absent:
        slot = file.slot or 0
        role = file.by_name or places.get(slot) or (INDEX if slot == _TUNING_SLOT else "")
        needed = role in _NEEDED and role not in roles if role else unknown and slot < len(ORDER)
        text = f"{draft.where} lists {file.name}, which is not beside it."
        if not catches and role in ("catch", ""):
            raise StockError(f"{text} The stock needs its catch: put that file in the folder.")
        if role == "catch" or re.search(r"(?i)discard|disnum", file.name):
            whole = any(each.is_total or each.is_discards or each.slot is None for each in catches)
            needed, role = not whole, ""
        if needed:
            lacks = f"The stock has no {role} without it." if role else "The stock may need it."
            draft.warn(f"{text} {lacks}")
        else:
            draft.notes.append(Note("left out", text))


def _say_how_chosen(
    files: Sequence[LowestoftFile], options: ReadOptions, draft: StockDraft
) -> None:
    for file in (each for each in files if not _answer(each, options)):
        if (role := draft.sources.get(file.name)) not in (*ORDER, INDEX):
            continue
        if file.slot is None:
            what = "tuning" if role == INDEX else role
            draft.assume(
                f"{file.name} is not in {draft.where}, but is read as the only {what} file."
            )
        elif file.by_code not in ("", role):
            draft.assume(
                f"The type codes are unclear, so {draft.where} and the names say what is what."
            )
