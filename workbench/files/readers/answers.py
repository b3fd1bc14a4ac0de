"""The roles that the analyst has given to files, sheets and columns."""

from collections.abc import Iterable, Sequence

from yearclass.workbench.catalogue import INPUTS, input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError, unknown
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions

MOST_CHOICES = 20


def check_roles(roles: Iterable[str]) -> None:
    for role in roles:
        if role not in (INDEX, LEFT_OUT) and not input_named(role):
            raise unknown("table", role, [*INPUTS, INDEX, LEFT_OUT])


def no_source(name: str, known: Iterable[str]) -> StockError:
    listed = list(known)
    names = ", ".join(f'"{each}"' for each in listed[:40]) + ", ..." * (len(listed) > 40)
    choices = f"Choose from: {names}." if listed else "This format fixes what each table is."
    return StockError(f"There is no file, sheet or column {quoted(name)}. {choices}")


def roles_given(parts: Sequence[Part], options: ReadOptions) -> dict[Part, str]:
    """An answer for a whole file or sheet gives way to one for a piece of it."""
    for name in options.by_source:
        _named(name, parts)
    answers = [*options.roles.items()]
    if options.catch_from:
        answers.insert(0, (options.catch_from, "catch"))
    asked = [(name, role, each) for name, role in answers for each in _each_named(name, parts)]
    given: dict[Part, str] = {}
    for name, role, named in sorted(asked, key=lambda each: len(each[2]) > 1):
        free = [part for part in named if part not in given]
        if len(named) == 1:
            given[named[0]] = role
        elif role in (LEFT_OUT, INDEX):
            given |= dict.fromkeys(free, role)
        elif free and role not in map(given.get, named):
            fitting = [p for p in free if p.meaning.role == role and not p.meaning.against]
            if len(fitting) != 1:
                choices = {f"{p.source}={role}": p.origin for p in free[:MOST_CHOICES]}
                raise Ambiguous(f"{name} holds several tables. Which is {role}?", "read", choices)
            given[fitting[0]] = role
    return given


def _each_named(name: str, parts: Sequence[Part]) -> list[list[Part]]:
    """A name like "trawl+seine" names both."""
    try:
        return [_named(name, parts)]
    except StockError:
        for at in (at for at, letter in enumerate(name) if letter == "+"):
            if any(part.source == name[:at] for part in parts) or name.count("+") == 1:
                return [_named(name[:at], parts), *_each_named(name[at + 1 :], parts)]
        raise


def _named(name: str, parts: Sequence[Part]) -> list[Part]:
    """By its exact name if possible, and else in any case and without its suffix."""
    if exact := [part for part in parts if name in (each.source for each in part.lineage)]:
        return exact
    wanted = name.strip().casefold()
    for part in parts:
        if any(wanted in (e.source.casefold(), e.name.casefold()) for e in part.lineage):
            exact.append(part)
    if not exact:
        raise no_source(name, (part.source for part in parts))
    return exact
