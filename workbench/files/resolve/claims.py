"""Which candidates claim each role, and the tests that thin out rivals for one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.layouts import ByAge, ByLength
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.resolve.candidate import Candidate
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions


@dataclass
class Claims:
    candidates: Sequence[Candidate]
    answers: dict[Candidate, str]
    """The analyst's own answers, which are not questioned."""
    options: ReadOptions
    where: str
    reasons: dict[Candidate, str] = field(default_factory=dict)
    """Why each candidate that lost a role did so."""
    foreign: set[Candidate] = field(default_factory=set)
    """Those that are named for another stock."""

    def answered(self, role: str) -> list[Candidate]:
        return [each for each in self.candidates if self.answers.get(each) == role]

    @property
    def open(self) -> list[Candidate]:
        """Those whose role is for the evidence to decide."""
        return [
            each
            for each in self.candidates
            if not (each in self.answers or each.withheld or each in self.foreign)
        ]

    def check_evidence(self) -> None:
        """Ask about a candidate whose signs disagree."""
        for each in self.open:
            if len(roles := dict.fromkeys(sign.role for sign in each.evidence)) > 1:
                said = ", ".join(f"{sign.sign} says {sign.role}" for sign in each.evidence)
                choices = {f"{each.source}={role}": f"it holds {role}" for role in roles}
                choices[f"{each.source}={LEFT_OUT}"] = "leave it out"
                question = f"What does {each.origin} hold? {said.capitalize()}."
                raise Ambiguous(question, "read", choices)

    def of(self, role: str, *, with_answered: bool = False) -> list[Candidate]:
        """Return those whose evidence gives this role. Those that an index lists come first."""
        named = [each for each in self.open if each.role == role and not each.against]
        if with_answered:
            named = [c for c in self.candidates if c in named or self.answers.get(c) == role]
        named = [each for each in named if each.listed] or named
        declared = input_named(role)
        if not isinstance(declared, ByAge) or isinstance(declared, ByLength):
            return named
        tables = [each for each in named if each.is_table]
        if len(tables) > 1:
            return [each for each in tables if each.is_stated or not each.is_blank] or tables[:1]
        # One that is no table is kept, for its fault to be told, if nothing else could be meant.
        return tables or [each for each in named if not each.tags and not each.is_piece][:1]

    def without_copies(self, rivals: list[Candidate]) -> list[Candidate]:
        if len(rivals) < 2:
            return rivals
        first, *others = sorted(rivals, key=lambda each: len(each.tags))
        if first.numbers and all(each.numbers == first.numbers for each in others):
            self.reasons |= dict.fromkeys(others, f"it is the same as {first.origin}")
            return [first]
        return rivals
