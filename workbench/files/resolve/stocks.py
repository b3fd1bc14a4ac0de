"""Keeps apart files whose names mark them as being of different stocks."""

from collections.abc import Sequence

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.resolve.candidate import Candidate
from yearclass.workbench.files.resolve.claims import Claims
from yearclass.workbench.files.resolve.words import proper_names
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT


def names_in(candidate: Candidate) -> frozenset[str]:
    """Return the words that may name its stock. Tables that share a file share a stock."""
    if candidate.is_piece or candidate.listed:
        return frozenset()
    return proper_names(candidate.prefix if candidate.is_stated else candidate.tags)


def set_aside_other_stocks(claims: Claims, catches: Sequence[Candidate]) -> None:
    """A name is another stock's if files of two kinds bear it, and the catch does not."""
    ours = frozenset().union(*map(names_in, catches))
    inputs = [each for each in claims.candidates if each.role == INDEX or input_named(each.role)]
    strangers = [each for each in inputs if names_in(each) and not names_in(each) & ours]
    for each in (each for each in strangers if each in claims.open and each not in catches):
        kin = [other for other in strangers if names_in(other) & names_in(each)]
        roles = {other.role for other in kin}
        name = " ".join(sorted(names_in(each)))
        if len(roles) > 1 and (ours or "catch" in roles):
            claims.foreign.add(each)
            claims.reasons[each] = f'it is named "{name}", as if for another stock than the catch'


def check_same_stock(chosen: Candidate, role: str, catches: Sequence[Candidate]) -> None:
    """Ask about a single file that bears another name than the catch does."""
    ours, its = frozenset().union(*map(names_in, catches)), names_in(chosen)
    if ours and its and not ours & its:
        raise Ambiguous(
            f"{chosen.origin} and {catches[0].origin} are named as if for different stocks. "
            f"Is {chosen.source} this stock's {role}?",
            "read",
            {f"{chosen.source}={LEFT_OUT}": "leave it out", f"{chosen.source}={role}": "it is"},
        )
