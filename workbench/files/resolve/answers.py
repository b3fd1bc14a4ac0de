"""The roles that the analyst has given to files, sheets and columns."""

from collections.abc import Collection, Iterable, Sequence

from yearclass.workbench.catalogue import INPUTS, input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError, unknown
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.resolve.candidate import Candidate
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions

MOST_CHOICES = 20
_MOST_NAMED = 40


def check_roles(roles: Iterable[str]) -> None:
    for role in roles:
        if role not in (INDEX, LEFT_OUT) and not input_named(role):
            raise unknown("table", role, [*INPUTS, INDEX, LEFT_OUT])


def no_source(name: str, known: Iterable[str]) -> StockError:
    listed = [f'"{each}"' for each in dict.fromkeys(known)]
    if len(listed) > _MOST_NAMED:
        listed[_MOST_NAMED:] = ["..."]
    choices = "This format fixes what each table is."
    if listed:
        choices = f"Choose from: {', '.join(listed)}."
    return StockError(f"There is no file, sheet or column {quoted(name)}. {choices}")


def roles_given(
    candidates: Sequence[Candidate], options: ReadOptions, others: Collection[str]
) -> dict[Candidate, str]:
    """Return the answered roles. An answer for a piece of a file comes before one for the file.

    `others` are the sources that are not candidates.
    """
    for name in options.by_source if candidates else ():
        _named(name, candidates)
    answers = [*options.roles.items()]
    if options.catch_from:
        answers.insert(0, (options.catch_from, "catch"))
    asked = [
        (name, role, each)
        for name, role in answers
        if name not in others
        for each in _each_named(name, candidates)
    ]
    given: dict[Candidate, str] = {}
    for name, role, named in sorted(asked, key=lambda each: len(each[2]) > 1):
        free = [each for each in named if each not in given]
        if role in (LEFT_OUT, INDEX) and len(named) > 1:
            given |= dict.fromkeys(free, role)
        elif len({each.source for each in named}) == 1:  # An index may list one file twice.
            given[named[0]] = role
        elif free and role not in map(given.get, named):
            fitting = [each for each in free if each.role == role and not each.against]
            if len(fitting) != 1:
                choices = {f"{each.source}={role}": each.origin for each in free[:MOST_CHOICES]}
                raise Ambiguous(f"{name} holds several tables. Which is {role}?", "read", choices)
            given[fitting[0]] = role
    return given


def _each_named(name: str, candidates: Sequence[Candidate]) -> list[list[Candidate]]:
    """A name like "trawl+seine" names both."""
    try:
        return [_named(name, candidates)]
    except StockError:
        for at in (at for at, letter in enumerate(name) if letter == "+"):
            if any(each.source == name[:at] for each in candidates) or name.count("+") == 1:
                return [_named(name[:at], candidates), *_each_named(name[at + 1 :], candidates)]
        raise


def _named(name: str, candidates: Sequence[Candidate]) -> list[Candidate]:
    """Match the exact name if possible, and otherwise in any case and without the suffix."""
    wanted = name.strip().casefold()
    found = [each for each in candidates if name == each.source] or [
        each
        for each in candidates
        if wanted in map(str.casefold, (each.source, each.name, *each.aliases))
    ]
    if not found:
        raise no_source(name, (each.source for each in candidates))
    return found
