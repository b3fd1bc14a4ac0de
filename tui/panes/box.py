"""The border round a pane. The focused one is heavier, as well as coloured."""

from yearclass.tui.lines import Line, fitted, width_of

_GLYPHS = {False: tuple("╭─╮│╰╯"), True: tuple("┏━┓┃┗┛")}


def _ink(active: bool) -> str:
    return "focus" if active else "axis"


def _edge(left: str, rule: str, right: str, text: Line, width: int, ink: str) -> Line:
    rest = rule * max(width - 2 - width_of(text), 0)
    return [(left, ink), *fitted([*text, (rest, ink)], max(width - 2, 0)), (right, ink)]


def top(title: Line, width: int, *, active: bool) -> Line:
    left, rule, right = _GLYPHS[active][:3]
    return _edge(left, rule, right, title, width, _ink(active))


def bottom(width: int, *, active: bool) -> Line:
    _, rule, _, _, left, right = _GLYPHS[active]
    return _edge(left, rule, right, [], width, _ink(active))


def boxed(title: Line, body: list[Line], width: int, height: int, *, active: bool) -> list[Line]:
    """Return the body in a box that is open at the bottom, where the hint's row closes it."""
    side = _GLYPHS[active][3], _ink(active)
    rows = [*body, *([] for _ in range(height))][: height - 1]
    inner = max(width - 2, 0)
    return [top(title, width, active=active), *([side, *fitted(r, inner), side] for r in rows)]
