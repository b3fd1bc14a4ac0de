"""Questions and lists that open over the page.

They take their keys in the same call as the page does, not through a message queue, so keys
typed ahead on a slow link always reach the dialog that they were meant for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from yearclass.tui.entry import Entry
from yearclass.tui.lines import Line, clipped, fitted, scrolled, spread, wrapped

_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10}
Action = Callable[[], object]


class Dialog:
    """A box over the page. `press` returns the action to run on closing, or None to stay open."""

    title = ""
    keys = "Esc close"
    widest = 76
    error = ""
    retries = False
    """Whether the dialog comes back, with the reason, when its action is refused."""
    behind: "Dialog | None" = None
    """The dialog that Esc goes back to."""

    def press(self, key: str, character: str | None) -> Action | None:
        raise NotImplementedError

    def paste(self, text: str) -> None:
        """Ignore pasted text, as most dialogs have nowhere to put it."""

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def error_lines(self, width: int) -> list[Line]:
        return [[(line, "warning")] for line in wrapped(self.error, width)] if self.error else []


class Prompt(Dialog):
    keys = "Enter accept  Esc cancel"
    retries = True

    def __init__(
        self, title: str, help: str, accept: Callable[[str], object], text: str = ""
    ) -> None:
        self.title, self.help, self.accept = title, help, accept
        self.entry = Entry(text, replacing=bool(text))

    def press(self, key: str, character: str | None) -> Action | None:
        if key == "enter":
            return lambda: self.accept(self.entry.text.strip())
        self.entry.press(key, character)
        return None

    def paste(self, text: str) -> None:
        self.entry.insert(text.strip())

    def draw(self, width: int, height: int) -> list[Line]:
        help: list[Line] = [[(line, "")] for line in wrapped(self.help, width)]
        return [*help, [("> ", "key"), *self.entry.line(width - 2)], *self.error_lines(width)]


@dataclass(frozen=True)
class Option:
    label: str
    action: Action
    detail: str = ""
    key: str = ""
    """Shown at the right. In a `Question`, it also picks the option."""
    ink: str = ""
    key_ink: str = "key"
    name: str = ""
    """What files and the command line call it. A search for just that finds it first."""
    hidden: str = ""
    """More words that a search finds it by."""
    synonyms: tuple[str, ...] = ()
    """Its other names, in lower case. A search for one of them puts it near the top."""
    rare: bool = False
    """Whether only a search brings it into the list."""


class Menu(Dialog):
    """A list to choose from, with the arrows or its first letters. Long labels wrap."""

    keys = "Up/Down choose  Enter accept  Esc close"

    def __init__(self, title: str, options: Sequence[Option], text: str = "", at: int = 0) -> None:
        self.title, self.options, self.text = title, list(options), text
        self.cursor, self._top, self._typed = at, 0, ""

    def press(self, key: str, character: str | None) -> Action | None:
        if key in _MOVES:
            self.cursor = max(min(self.cursor + _MOVES[key], len(self.options) - 1), 0)
        elif key == "enter" and self.options:
            return self.options[self.cursor].action
        self._typed = self._typed + character.lower() if character else ""
        if character:
            starting = (
                i
                for i, each in enumerate(self.options)
                if each.label.lower().startswith(self._typed) or each.name.startswith(self._typed)
            )
            self.cursor = next(starting, self.cursor)
        return None

    def draw(self, width: int, height: int) -> list[Line]:
        parts = self.text.split("\n") if self.text else []
        head: list[Line] = [[(line, "")] for part in parts for line in wrapped(part, width)]
        errors = self.error_lines(width)
        return head + self.listed(width, height - len(head) - len(errors)) + errors

    def listed(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        first = last = 0
        column = min(max((len(each.label) for each in self.options), default=0), width // 2) + 2
        for index, option in enumerate(self.options):
            if index == self.cursor:
                first = len(lines)
            lines += _option_lines(option, index == self.cursor, width, column)
            if index == self.cursor:
                last = len(lines) - 1
        height = max(height, 1)
        self._top = min(scrolled(self._top, last, height, len(lines)), first)
        return lines[self._top : self._top + height]


def _option_lines(option: Option, current: bool, width: int, column: int) -> list[Line]:
    ink, lead = ("cursor", "> ") if current else (option.ink, "  ")
    room = width - 2 - (len(option.key) + 1 if option.key else 0)
    if option.detail:
        label = fitted([(clipped(option.label, column - 1), ink)], column)
        details = wrapped(option.detail, room - column)
        rows = [[*label, (details[0], "")], *([(" " * column + more, "")] for more in details[1:])]
    else:
        rows = [[(line, ink)] for line in wrapped(option.label, room)]
    first = spread([(lead, "key"), *rows[0]], [(option.key, option.key_ink)], width)
    return [first, *([("  ", ""), *row] for row in rows[1:])]


class Question(Menu):
    """A short menu whose options can also be picked by their keys."""

    keys = "Press a key, or choose and Enter  Esc cancel"

    def press(self, key: str, character: str | None) -> Action | None:
        picked = [each for each in self.options if character and each.key == character.lower()]
        return picked[0].action if picked else super().press(key, character)


class Picker(Menu):
    """A menu that narrows as you type."""

    keys = "Type to search  Up/Down choose  Enter accept  Esc close"

    def __init__(self, title: str, options: Sequence[Option], at: int = 0) -> None:
        super().__init__(title, [each for each in options if not each.rare], at=at)
        self.everything, self.entry = list(options), Entry()
        self.most_rows = len(options) + 4

    def press(self, key: str, character: str | None) -> Action | None:
        before = self.entry.text
        if not self.entry.press(key, character):
            return super().press(key, character)
        if self.entry.text != before:
            self.search()
        return None

    def paste(self, text: str) -> None:
        self.entry.insert(text.strip())
        self.search()

    def search(self) -> None:
        self.options, self.cursor, self.error = self.matching(self.entry.text), 0, ""

    def matching(self, text: str) -> list[Option]:
        text = text.strip().lower()

        def rank(option: Option) -> tuple[bool, ...]:
            label = option.label.lower()
            own = label.rpartition(": ")[2]
            synonym = text in option.synonyms
            return (
                text not in (label, option.name),
                own != text,
                not synonym,
                synonym and option.rare,
                not (label.startswith(text) or own.startswith(text)),
                text not in label,
                not all(word in label for word in text.split()),
                not starts_synonym(option),
            )

        def starts_synonym(option: Option) -> bool:
            return any(each.startswith(text) for each in option.synonyms)

        def has_every_word(option: Option) -> bool:
            words = f"{option.label} {option.detail} {option.name} {option.hidden}".lower()
            return all(word in words for word in text.split())

        found = [each for each in self.everything if has_every_word(each) or starts_synonym(each)]
        return sorted(found, key=rank) if text else [each for each in found if not each.rare]

    def draw(self, width: int, height: int) -> list[Line]:
        errors = self.error_lines(width)
        room = max(min(height, self.most_rows) - 1 - len(errors), 1)
        listed = self.listed(width, room) or [[("  Nothing matches.", "")]]
        listed += [[] for _ in range(room - len(listed))]
        typed: Line = [("> ", "key"), *self.entry.line(width - 2)]
        if not self.entry.text and (rare := sum(each.rare for each in self.everything)):
            typed = spread(typed, [(f"a search finds {rare} more", "quiet")], width)
        return [typed, *listed, *errors]


class Reader(Dialog):
    """Text to scroll through."""

    keys = "Up/Down, PgUp/PgDn scroll  Esc close"

    def __init__(self, title: str, lines: Callable[[int], list[Line]]) -> None:
        self.title, self.lines, self._top, self._page = title, lines, 0, 10

    def press(self, key: str, character: str | None) -> Action | None:
        pages = {"up": -0.5, "down": 0.5, "pageup": -1, "pagedown": 1, "space": 1}
        self._top = max(self._top + int(pages.get(key, 0) * self._page), 0)
        return (lambda: None) if key == "enter" or character in ("q", "?") else None

    def draw(self, width: int, height: int) -> list[Line]:
        lines, self._page = self.lines(width), height
        self._top = max(min(self._top, len(lines) - height), 0)
        return lines[self._top : self._top + height]
