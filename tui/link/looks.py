"""How a cell looks, and the shortest codes that take the terminal from one look to the next."""

import re
from functools import cache
from typing import NamedTuple

_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")
_COLOUR, _BACKGROUND = re.compile(r"38;.*|[39][0-7]"), re.compile(r"48;.*|(4|10)[0-7]")
_SHOWN_ON_A_SPACE = frozenset({"4", "7", "9"})


class Look(NamedTuple):
    """A cell's effects and colours, as SGR codes. An empty colour is the terminal's own."""

    effects: frozenset[str] = frozenset()
    colour: str = ""
    background: str = ""


PLAIN = Look()


@cache
def look_of(codes: str) -> Look:
    found = [code for code in _CODE.findall(codes) if code not in ("0", "39", "49")]
    colour, background = (
        next(filter(form.fullmatch, found), "") for form in (_COLOUR, _BACKGROUND)
    )
    return Look(frozenset(found) - {colour, background}, colour, background)


@cache
def on_a_space(look: Look) -> Look:
    """Return the part of a look that can be seen where there is no character."""
    return look if look.effects & _SHOWN_ON_A_SPACE else Look(background=look.background)


@cache
def change(old: Look, new: Look) -> str:
    """Return the shortest escape sequence from one look to another.

    Only a reset ends an effect, as the oldest terminals know no other way.
    """
    if old == new:
        return ""
    ways = [_codes(PLAIN, new, lead=["0"]) if new != PLAIN else ""]
    if old.effects <= new.effects:
        ways.append(_codes(old, new, lead=[]))
    return f"\x1b[{min(ways, key=len)}m"


def _codes(old: Look, new: Look, lead: list[str]) -> str:
    codes = [*lead, *sorted(new.effects - old.effects)]
    if new.colour != old.colour:
        codes.append(new.colour or "39")
    if new.background != old.background:
        codes.append(new.background or "49")
    return ";".join(codes)
