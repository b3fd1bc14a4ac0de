"""Textual's driver for POSIX terminals, with our own reading and writing."""

import os
import select
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from rich.color import ColorSystem
from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message
from textual.messages import ExitApp

from yearclass.tui.link.input import Input, InputReader
from yearclass.tui.link.shadow import Shadow

_CLICKS_ON, _CLICKS_OFF = "\x1b[?1000h\x1b[?1006h", "\x1b[?1000l\x1b[?1006l"
_OWN_SCREEN = "\x1b[?1049h"
_WHAT_BACKGROUND = "\x1b]11;?\x07"
_NOT_SENT = ("\x1b[?1004", "\x1b[?2026", "\x1b[?2048", "\x1b[>", "\x1b[<u")
"""Focus reports, queries and the kitty keyboard: each costs bytes, or sends replies to misread."""
_RETRY_SECONDS = 0.2
_NOTICES = {
    "stalled": "A paste has stalled. It goes in when the rest arrives; an arrow key drops it.",
    "dropped": "The paste was cut off or too long, so none of it was used.",
    "no memory": "There is not enough memory for that paste, so none of it was used.",
}


class Notice(Message):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text


class Burst(Message):
    """Text that came all at once, with nothing to say whether it was pasted or typed."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text


class Background(Message):
    """The terminal's answer to `ask_background`."""

    def __init__(self, colour: str) -> None:
        super().__init__()
        self.colour = colour


class SlowLinkDriver(LinuxDriver):
    """A driver that sends only the latest state of the cells that changed while it was busy."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # The palette suits the terminal, so Rich must pass its colours on as they are.
        self._app.console._color_system = ColorSystem.EIGHT_BIT
        self._shadow, self._lock = Shadow(), threading.Lock()
        self._reader = InputReader()
        self._due, self._idle = threading.Event(), threading.Event()
        self._drawn_for: tuple[int, int] | None = None
        threading.Thread(target=self._send, name="link", daemon=True).start()

    def write(self, data: str) -> None:
        if data.startswith(_NOT_SENT):
            return
        with self._lock:
            if self._drawn_for != (size := self._get_terminal_size()) or data == _OWN_SCREEN:
                self._shadow.take(_OWN_SCREEN if data == _OWN_SCREEN else "")
                self._shadow.start_again(*size)
                self._drawn_for, self._reader.mouse.rows = size, size[1]
            self._shadow.take("" if data == _OWN_SCREEN else data)
            self._idle.clear()
        self._due.set()

    def ask_background(self) -> None:
        self._reader.expect_background(time.monotonic())
        self.write(_WHAT_BACKGROUND)

    def redraw(self) -> None:
        self._drawn_for = None
        self.write("")

    def _get_terminal_size(self) -> tuple[int, int]:
        with suppress(OSError):  # COLUMNS and LINES would not follow a resize.
            columns, rows = os.get_terminal_size(self.fileno)
            return columns or 80, rows or 24
        return self._drawn_for or (80, 24)

    def _send(self) -> None:
        encoding = sys.stdout.encoding or "utf-8"
        while self._due.wait():
            self._due.clear()
            try:
                with self._lock:
                    data = self._shadow.update().encode(encoding, "replace")
            except MemoryError:  # Some changes may be lost, so all is sent again.
                time.sleep(_RETRY_SECONDS)
                with suppress(MemoryError):
                    self.redraw()
                self._due.set()
                continue
            with suppress(OSError):  # The link is gone, which the reader deals with.
                while data:
                    select.select([], [1], [])
                    data = data[os.write(1, data) :]
            if not self._due.is_set():
                self._idle.set()

    def stop_application_mode(self) -> None:
        with self._lock:
            self._shadow.finish()
        super().stop_application_mode()
        self._idle.wait(2)

    def use_mouse(self, wanted: bool) -> None:
        self._mouse = wanted
        self.write(_CLICKS_ON if wanted else _CLICKS_OFF)

    def _enable_mouse_support(self) -> None:
        if self._mouse:
            self.write(_CLICKS_ON)

    def _disable_mouse_support(self) -> None:
        if self._mouse:
            self.write(_CLICKS_OFF)

    def run_input_thread(self) -> None:
        reader, parser = self._reader, XTermParser()
        # An answer that came after the app had gone would be typed into the shell.
        while not self.exit_event.is_set() or reader.awaits_answer(time.monotonic()):
            try:
                if not select.select([self.fileno], [], [], reader.patience)[0]:
                    found = reader.wait(time.monotonic())
                elif data := self._read():
                    found = reader.feed(data, time.monotonic())
                else:
                    self.send_message(ExitApp())
                    return
            except MemoryError:
                found = reader.give_up(time.monotonic())
            for each in [] if self.exit_event.is_set() else found:
                for message in _messages(each, parser):
                    self.process_message(message)

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, 65536)
        except OSError:
            return b""


def _messages(found: Input, parser: XTermParser) -> list[Message]:
    if found.kind == "paste":
        return [events.Paste(found.text)]
    if found.kind == "burst":
        return [Burst(found.text)]
    if found.kind == "background":
        return [Background(found.text)]
    if found.kind != "key":
        return [Notice(_NOTICES[found.kind])]
    if found.text.startswith("\x1b[<"):
        return [click] if (click := parser.parse_mouse_code(found.text)) else []
    return list(parser._sequence_to_key_events(found.text))
