"""The strip of tabs on the table's border."""

from collections.abc import Collection, Sequence

from yearclass.tui.lines import Line, clipped, width_of

_COUNT_ROOM = 4
_LONGEST_OTHER = 18


def tab_strip(
    titles: Sequence[str],
    current: int,
    width: int,
    *,
    marks: bool,
    lacking: Collection[int] = (),
    box: str = "o",
) -> tuple[Line, list[tuple[int, int]]]:
    """Return as many tabs as fit round the current one, and the column at which each starts.

    A number at either end counts the tabs that are out of sight. The `box` marks the tabs
    that are `lacking` a year, and a number that counts one of them.
    """
    titles = [f"{box} {title}" if at in lacking else title for at, title in enumerate(titles)]
    count_room = _COUNT_ROOM + 2 * bool(lacking)
    most = width - 2 * count_room - 2
    texts = [
        f" {clipped(title, most if index == current else max(most // 2, _LONGEST_OTHER))} "
        for index, title in enumerate(titles)
    ]
    if marks:
        texts[current] = f"[{texts[current][1:-1]}]"

    def fits(first: int, stop: int) -> bool:
        counts = count_room * ((first > 0) + (stop < len(texts)))
        return width_of([(text, "") for text in texts[first:stop]]) + counts <= width

    def count(hidden: range) -> Line:
        if any(index in hidden for index in lacking):
            return [(f" +{len(hidden)}{box} ", "caution")]
        return [(f" +{len(hidden)} ", "quiet")] if hidden else []

    first, stop = 0, current + 1
    while first < current and not fits(first, min(stop + 1, len(texts))):
        first += 1
    while stop < len(texts) and fits(first, stop + 1):
        stop += 1
    line = count(range(first))
    places = []
    for index in range(first, stop):
        places.append((width_of(line), index))
        ink = "cursor" if index == current else "caution" if index in lacking else "quiet"
        line.append((texts[index], ink))
    return line + count(range(stop, len(texts))), places
