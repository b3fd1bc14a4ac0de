"""The strip of tabs on the table's border."""

from collections.abc import Sequence

from yearclass.tui.lines import Line, clipped, width_of

_COUNT_ROOM = 4
_LONGEST_OTHER = 18


def tab_strip(
    titles: Sequence[str], current: int, width: int, *, marks: bool
) -> tuple[Line, list[tuple[int, int]]]:
    """As many tabs as fit round the current one, and the column at which each starts.

    A number at either end counts the tabs that are out of sight.
    """
    most = width - 2 * _COUNT_ROOM - 2
    texts = [
        f" {clipped(title, most if index == current else max(most // 2, _LONGEST_OTHER))} "
        for index, title in enumerate(titles)
    ]
    if marks:
        texts[current] = f"[{texts[current][1:-1]}]"

    def fits(first: int, stop: int) -> bool:
        counts = _COUNT_ROOM * ((first > 0) + (stop < len(texts)))
        return width_of([(text, "") for text in texts[first:stop]]) + counts <= width

    first, stop = 0, current + 1
    while first < current and not fits(first, min(stop + 1, len(texts))):
        first += 1
    while stop < len(texts) and fits(first, stop + 1):
        stop += 1
    line: Line = [(f" +{first} ", "quiet")] if first else []
    places = []
    for index in range(first, stop):
        places.append((width_of(line), index))
        line.append((texts[index], "cursor" if index == current else "quiet"))
    return line + [(f" +{len(texts) - stop} ", "quiet")] * (stop < len(texts)), places
