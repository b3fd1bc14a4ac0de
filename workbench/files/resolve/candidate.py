"""A table that a format has found, with the evidence of what it holds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.resolve.draft import StockDraft

OTHER = "other"
"""The role of what is known and is no input, such as another program's results."""
LANDINGS, DISCARDS, TOTAL = "landings", "discards", "total"
HIDDEN = "it is hidden"


class Strength(IntEnum):
    """A role with no evidence, or whose name has unknown words too, is only inferred."""

    NAMED = 1
    """From a known name, or a title."""
    STATED = 2
    """From a type code, a place in an index, one of SAM's file names, or an FLR slot."""


@dataclass(frozen=True)
class Evidence:
    role: str
    """An input table's name, `INDEX` or `OTHER`."""
    strength: Strength
    sign: str = "its name"


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate:
    source: str
    """What `ReadOptions.roles` calls it."""
    origin: str
    """Where it is, for messages."""
    name: str
    read: Callable[[str], tuple[Table, list[Note]]]
    """Reads it as the input table of this name."""
    add_survey: Callable[[str, StockDraft], None]
    """Adds the indices in it. The role is `INDEX`, or the name of a table of totals."""
    evidence: tuple[Evidence, ...] = ()
    title: str = ""
    """The words that may give its unit."""
    aliases: tuple[str, ...] = ()
    """Other names that an answer may use: without the suffix, and of the file that it is in."""
    against: str = ""
    """A word in its name or title that makes it something other than its role."""
    doubt: str = ""
    """Why it may not be what its evidence says."""
    withheld: str = ""
    """Why it is read only if the analyst names it."""
    prefix: tuple[str, ...] = ()
    """The words of its name before that of its role, where the format sets them apart."""
    tags: frozenset[str] = frozenset()
    """The other words of its name, which tell it from its rivals."""
    portion: str = ""
    """`LANDINGS`, `DISCARDS` or `TOTAL`, if it says which fish it is of."""
    is_all_fleets: bool = False
    """Whether its name says so, as cn_total does."""
    sam_named: bool = False
    """Whether it is named as SAM's files are, where cn_A is the catch of fleet A."""
    listed: bool = False
    """Whether an index file lists it."""
    is_table: bool = True
    """Whether it has a header of ages and years."""
    is_piece: bool = False
    """Whether it shares its file or sheet with other tables."""
    surveys: frozenset[str] = frozenset()
    """The names of the surveys in it, if it is a tuning file."""

    @property
    def role(self) -> str:
        return self.evidence[0].role if self.evidence else ""

    @property
    def is_stated(self) -> bool:
        return any(each.strength is Strength.STATED for each in self.evidence)

    @cached_property
    def numbers(self) -> Table | None:
        """Its values by age and year, whatever they are of."""
        try:
            return self.read("catch")[0] if self.is_table else None
        except StockError:
            return None

    @property
    def is_blank(self) -> bool:
        return self.numbers is not None and not (self.numbers.values > 0).any()

    @property
    def described(self) -> str:
        if self.withheld == HIDDEN:
            return f"{self.origin}, hidden"
        return f'{self.origin}, marked "{self.against}"' if self.against else self.origin


@dataclass
class Reading:
    """What a format reports of some files."""

    draft: StockDraft
    """It has the name, the notes, and any tables and settings whose meaning the format fixes."""
    candidates: list[Candidate] = field(default_factory=list)
    finishers: list[Callable[[], None]] = field(default_factory=list)
    """Steps that need the tables, such as fitting SAM's configuration to the fleets."""
    other_sources: list[str] = field(default_factory=list)
    """The names of files that hold no table, but that an answer may leave out."""
