"""Says why each candidate that has no role is left out."""

import re
import shlex

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.files.resolve import plausible, words
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    LANDINGS,
    OTHER,
    TOTAL,
    Candidate,
)
from yearclass.workbench.files.resolve.catch import is_like_biology
from yearclass.workbench.files.resolve.discards import ROLES as OF_DISCARDS
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.roles import RoleResolver
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT

PART_OF_YEAR = r"per (season|quarter|month|week|day|half year)|quarterly|monthly|weekly|daily"


def leave_out(candidate: Candidate, resolver: RoleResolver, draft: StockDraft) -> None:
    """It is a warning if the stock has no such table, or if its catch may be short."""
    why, lacking = _reason(candidate, resolver, draft)
    needed = _is_needed(candidate, lacking, draft)
    if lacking == "m" and re.fullmatch(f"{PART_OF_YEAR}|season|quarter|month", candidate.against):
        why += ". M is a rate per year: add up the parts of each year, in one table headed M"
    elif needed and candidate.is_table and candidate not in resolver.claims.answers:
        flag = shlex.quote(f"{candidate.source}={lacking}")
        why += f". If it holds {lacking}, add --read {flag}"
    elif _may_be_uncounted(candidate, resolver, draft):
        flag = shlex.quote("+".join(each.source for each in (*resolver.catches, candidate)))
        needed, why = True, f"{why}. If the catch lacks these fish, add --catch-from {flag}"
    elif _lacks_its_catch(candidate, resolver):
        needed, why = True, "it is for a fleet whose catch is not in the folder"
    draft.pass_over(candidate.source, why, needed=needed, origin=candidate.origin)


def _reason(each: Candidate, resolver: RoleResolver, draft: StockDraft) -> tuple[str, str]:
    """Also return the role that it might fill, if any."""
    claims, role = resolver.claims, each.role
    if each in claims.answers:
        return "as you asked", role if each.is_stated else ""
    if each in claims.reasons:
        return claims.reasons[each], role if each in claims.foreign else ""
    if each.withheld and (each.is_table or each.is_stated):
        return each.withheld, role
    if not each.is_table:
        is_plain = not (each.against or each.is_piece or each.withheld)
        return each.withheld or "it is not a table by age and year", role if is_plain else ""
    if each.is_blank:
        return "it has no values above zero", ""
    if role == OTHER:
        return "it is not an input", ""
    if each.against:
        return f'it is marked "{each.against}"', role
    if role in OF_DISCARDS:
        lacking = "weights" if "weights" in role else ""
        return "it is of the landings or the discards alone", lacking
    if role in draft.tables:
        return f"{draft.origins[role]} is read as {role}", ""
    if role:
        return f"it is of the {each.portion} alone" if each.portion else "another is read", role
    like = (r for r in ("weights", "maturity", "m") if each.numbers and r not in draft.tables)
    lacking = next((r for r in like if each.numbers and plausible.is_like(r, each.numbers)), "")
    is_rival = any(catch.role != "catch" for catch in claims.answered("catch"))
    if not (lacking or is_rival or each.is_piece or is_like_biology(each)):
        lacking = INDEX if each.numbers else ""
    return "its name does not say what it holds", lacking


def _is_needed(candidate: Candidate, role: str, draft: StockDraft) -> bool:
    if role == INDEX:
        if candidate.withheld and candidate.is_stated and candidate.is_table:
            return True  # It is a further survey.
        return not any(name.startswith(("index-", "total-")) for name in draft.tables)
    optional = candidate.is_stated and role in ("fishery", *OF_DISCARDS)
    return bool(input_named(role)) and role not in draft.tables and not optional


def _may_be_uncounted(each: Candidate, resolver: RoleResolver, draft: StockDraft) -> bool:
    """Return whether it may hold discards, or a fleet's catch, that the catch lacks."""
    claims = resolver.claims
    if each.role != "catch" or each in claims.answers or each in claims.foreign:
        return False
    if not each.is_table or each.withheld or each.is_blank or each.portion == LANDINGS:
        return False
    if any(catch.portion == TOTAL for catch in resolver.catches):
        return False
    if each.portion == DISCARDS:  # With the landings beside them too, the catch is plainly the sum.
        spare = (c for c in claims.candidates if draft.sources.get(c.source, LEFT_OUT) == LEFT_OUT)
        return not any(c.role == "catch" and c.portion == LANDINGS for c in spare)
    is_version = words.has_version(each.tags) or each.name.endswith(")")
    return each.is_stated and bool(each.tags) and not (each.is_all_fleets or is_version)


def _lacks_its_catch(each: Candidate, resolver: RoleResolver) -> bool:
    """Return whether it is like cw_B.dat, with cn_A.dat read and no cn_B.dat."""
    if each.role != "weights" or not each.sam_named or each.is_all_fleets:
        return False
    caught = {other.tags for other in resolver.claims.candidates if other.role == "catch"}
    by_fleet = any(catch.tags for catch in resolver.catches)
    return by_fleet and each.tags not in caught and not words.has_version(each.tags)
