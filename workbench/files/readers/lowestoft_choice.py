"""Which of the files that claim a role are read. Where it cannot be told, the analyst is asked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.readers import plausible
from yearclass.workbench.files.readers.answers import MOST_CHOICES
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import read_data
from yearclass.workbench.files.readers.lowestoft_members import ORDER, SAM_NAMES, Member
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions

_VERSION = re.compile(
    r"old|new|raw|orig(inal)?|copy|bak|backup|final|rev(ised)?|v|ver|version|alt|test|tmp|prev"
    r"|updated?|corrected|smooth(ed)?|run|(19|20)\d\d"
)
_SAM_FLEET = re.compile(r"cn_0\d{4}")  # As SAM itself numbers the fleets that it writes.
_WHOLE = {(), ("all",), ("total",), ("tot",), ("sum",), ("combined",), ("both",), ("catch",)}

Chosen = dict[str, list[Member]]


def is_version(member: Member) -> bool:
    """Whether its name marks one of several versions, as "cn_old" and "cn (2)" do."""
    return any(map(_VERSION.fullmatch, member.after)) or member.path.stem.endswith(")")


def is_whole(member: Member) -> bool:
    """Whether its name marks the catch of all fleets."""
    return bool(member.word) and member.after in _WHOLE


def choose(members: Sequence[Member], *, indexed: bool) -> Chosen:
    """The files to read for each role. Several catches are summed, and their weights averaged."""
    chosen: Chosen = {}
    for role in dict.fromkeys(["catch", *(member.role for member in members)]):
        if role in ("", LEFT_OUT):
            continue
        claims = [member for member in members if member.role == role]
        files = _candidates(role, claims, members, chosen, indexed)
        together = len(files) < 2 or _go_together(role, files, members, chosen, indexed)
        if answered := [member for member in claims if member.answered]:
            files = _as_answered(role, answered, files, together)
        elif not together:
            raise _which(role, files)
        if len(files) > 1 and role not in (*ORDER[:3], INDEX):
            raise _one_too_many(role, files)
        if role == "weights" and len(files) > 1 and len(chosen["catch"]) < 2:
            raise _one_too_many(role, files)
        for member in files:
            if role in ORDER[1:3] and member.seems_discards and not member.answered:
                raise _only_discards(role, member)
        chosen[role] = files
    return chosen


def _candidates(
    role: str, claims: list[Member], members: Sequence[Member], chosen: Chosen, indexed: bool
) -> list[Member]:
    files = list({m.name: m for m in claims if m.slot is not None}.values())
    # Landings are not needed, so they are not sought outside an index, or beside SAM's files.
    if not files and not (role == "fishery" and (indexed or _is_sam(members))):
        files = claims
    if role == INDEX:
        return _tuning(files, members, indexed)
    if role == "catch":
        return _catches(files)
    if role in ORDER[:3] and len(chosen["catch"]) > 1:
        return _of_each_catch(files, chosen["catch"])
    return _likeliest([member for member in files if not member.is_discards], chosen["catch"])


def _as_answered(
    role: str, answered: list[Member], files: list[Member], together: bool
) -> list[Member]:
    """A file that the analyst names takes its rivals' place, but not that of other fleets."""
    both = list(dict.fromkeys([*files, *answered]))
    if together and (both == files or (role == INDEX and not _overlap(both))):
        return both
    if role != INDEX and all(member.is_discards for member in answered):
        return both if together else answered
    whole = any(member.is_total for member in answered)
    return [m for m in both if m.answered or (m.is_discards and not whole)]


def _likeliest(files: list[Member], catches: Sequence[Member]) -> list[Member]:
    """SAM's own name for the role, or the one that is named as the catch is."""
    files = [member for member in files if member.is_total] or files
    for catch in catches[:1]:
        alike = [m for m in files if m.word and m.before == catch.before]
        if catch.after and (same := [m for m in alike if m.after == catch.after]):
            return same
        if plain := [m for m in alike if m.word in SAM_NAMES and not m.after]:
            return plain
        if catch.before and alike:
            return alike
    return files


def _catches(files: list[Member]) -> list[Member]:
    if sam := [member for member in files if member.word == "cn"]:
        tags = {member.after for member in sam if not is_version(member)} - {()}
        sam = [m for m in sam if not (is_version(m) and any(m.after[: len(t)] == t for t in tags))]
        plain = [member for member in sam if not member.after]
        fleets = [member for member in sam if not is_whole(member) and not is_version(member)]
        discards = [member for member in files if member.is_discards and member.slot is not None]
        return (plain + fleets * (len(fleets) > 1) if plain else sam) + discards
    files = [member for member in files if member.is_total] or files
    return files if not all(member.is_discards for member in files) else []


def _of_each_catch(files: list[Member], catches: Sequence[Member]) -> list[Member]:
    if totals := [member for member in files if member.is_total and not member.after]:
        return totals
    own = [m for m in files if any(belongs(m, catch) for catch in catches)]
    return own + [m for m in files if m not in own and (is_whole(m) or not own)]


def belongs(member: Member, catch: Member) -> bool:
    """Whether these are the weights or tonnes of that part of the catch."""
    if member.is_discards or catch.is_discards:
        return member.is_discards and catch.is_discards
    return not (member.word and catch.word) or (
        (member.before, member.after) == (catch.before, catch.after)
    )


def _go_together(
    role: str, files: list[Member], members: Sequence[Member], chosen: Chosen, indexed: bool
) -> bool:
    if role == INDEX:
        return files[0].slot is not None or not (indexed or _overlap(files))
    kept = [member for member in files if not member.is_discards]
    if role not in ORDER[:3] or len(files) - len(kept) > 1:
        return False
    if role != "catch":
        catches = chosen["catch"]
        return len(catches) > 1 and all(sum(belongs(m, c) for m in files) < 2 for c in catches)
    return len(kept) == 1 or (_are_fleets(kept, members) and not _look_alike(kept))


def _are_fleets(catches: Sequence[Member], members: Sequence[Member]) -> bool:
    """Fleets share a stock's biology. They are named as SAM's are, or have their own weights."""
    tags = {member.after for member in catches}
    if len({(m.before, m.word) for m in catches}) > 1 or len(tags) < len(catches):
        return False
    if len(tags & _WHOLE) > 1 or any(map(is_version, catches)):
        return False
    if any(m.after in tags - _WHOLE for m in members if m.role in ("m", "maturity")):
        return False
    weighed = {member.after for member in members if member.role == "weights" and member.word}
    return catches[0].word == "cn" or (tags <= weighed and not tags & _WHOLE)


def _look_alike(catches: Sequence[Member]) -> bool:
    """Whether two seem to be versions of one table. A total may be close to its largest fleet."""
    if all(_SAM_FLEET.fullmatch(member.path.stem) for member in catches):
        return False
    tables = []
    for member in (each for each in catches if not is_whole(each)):
        with suppress(StockError):  # A fault is told when the file is read for the stock.
            tables.append(read_data(member.path, "catch", Found("", ""), ReadOptions())[0])
    fleets = [t for t in tables if not plausible.is_sum(t, [o for o in tables if o is not t])]
    return any(plausible.are_versions(*pair) for pair in combinations(fleets, 2))


def _is_sam(members: Sequence[Member]) -> bool:
    return any(member.word == "cn" for member in members)


def _tuning(files: list[Member], members: Sequence[Member], indexed: bool) -> list[Member]:
    usual = [member for member in files if member.word == "survey" and not member.after]
    if indexed or len(usual) != 1 or not _is_sam(members):
        return files
    return usual + [m for m in files if m not in usual and not _overlap([*usual, m])]


def _overlap(files: Sequence[Member]) -> bool:
    """Whether tuning files may be versions of one another, and not further fleets."""
    titles = [
        {" ".join(line.lower().split()) for line in lines if re.match(r"\s*[^\W\d]", line)}
        for lines in (read_text(member.path).split("\n")[2:] for member in files)
    ]
    return any(map(is_version, files)) or any(a & b for a, b in combinations(titles, 2))


def _which(role: str, files: Sequence[Member]) -> Ambiguous:
    files = [member for member in files if not member.is_discards][:MOST_CHOICES] or files
    what = "tuning fleets" if role == INDEX else role
    several = {
        INDEX: " To read several, give each that role.",
        "catch": " To sum several, give each that role.",
    }
    return Ambiguous(
        f"{' and '.join(m.name for m in files)} each hold {what}. Which is to be read?"
        + several.get(role, ""),
        "read",
        {f"{m.name}={role}": f"only this one, titled {quoted(m.title)}" for m in files},
    )


def _only_discards(role: str, member: Member) -> Ambiguous:
    return Ambiguous(
        f"{member.name} has the place of the {role}, but seems to be of the discards alone.",
        "read",
        {f"{member.name}={LEFT_OUT}": "leave it out", f"{member.name}={role}": f"it is the {role}"},
    )


def _one_too_many(role: str, files: Sequence[Member]) -> Ambiguous:
    return Ambiguous(
        f"{' and '.join(m.name for m in files)} cannot all be {role}. Which is to be left out?",
        "read",
        {f"{m.name}={LEFT_OUT}": f"leave out {m.name}" for m in files[:MOST_CHOICES]},
    )
