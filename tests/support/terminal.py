"""Drives the app with key events, and reads its screen."""

import asyncio
import re
import time

from textual import events
from textual.keys import _character_to_key

from yearclass.tui.app import YearclassApp
from yearclass.tui.commands.opening import begin
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.editing.recovery.session import Session
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions


class Terminal:
    def __init__(self, source="goa-perch", size=(80, 24), *, review=False):
        """With `review`, a foreign file opens as it does when named on the command line."""
        opened = open_source(source, ReadOptions())
        self.app = YearclassApp(Session(opened))
        self.desk = self.app.desk
        if review:
            begin(self.desk, ReadOptions(), lambda stock: stock)
        self.patient = True
        """Whether each step waits for slow results too."""
        self._runner, self._running = asyncio.Runner(), self.app.run_test(size=size)
        self._pilot = self._runner.run(self._running.__aenter__())
        self._settle()

    def close(self, *, discard=True):
        """Without `discard`, this is a dropped link."""
        if self._running:
            self.desk.session.close(discard=discard)
            running, self._running = self._running, None
            self._runner.run(running.__aexit__(None, None, None))
            self._runner.close()

    def press(self, *keys):
        for key in keys:
            single = len(key) == 1
            self.app.post_message(
                events.Key(_character_to_key(key) if single else key, key if single else None)
            )
        return self._settle()

    def type(self, text, *then):
        return self.press(*text, *then)

    def paste(self, text):
        self.app.post_message(events.Paste(text))
        return self._settle()

    def command(self, words):
        """Run the first match in the palette."""
        return self.press("ctrl+p", *words, "enter")

    def set(self, key, value):
        self.press("m", *key, "enter")
        if isinstance(self.desk.form.setting.kind, Choice):
            self.press("enter")
        return self.type(str(value), "enter")

    def look_outside(self):
        """What the app does once a second."""
        self.app.call_later(self.app.look_outside)
        return self._settle()

    def resize(self, width, height):
        self._runner.run(self._pilot.resize_terminal(width, height))
        return self._settle()

    def _settle(self):
        def running():
            return self.app.is_running and not self.app._exit

        def ready():
            app, desk = self.app, self.desk
            answered = desk.frame and desk.frame.request is desk.request and not app._paint_due
            return app.settled or (answered and not self.patient)

        async def settle():
            began = time.monotonic()
            while running():
                await self._pilot.pause(0)
                if ready():
                    await self._pilot.pause(0)
                    if ready():
                        return
                # A pause wakes every widget, which would slow the calculation that is awaited.
                while running() and not ready():
                    waited = time.monotonic() - began
                    assert waited < 60, "The screen never settled."
                    await asyncio.sleep(min(0.001 + waited / 10, 0.02))

        self._runner.run(settle())
        return self

    @property
    def strips(self):
        async def read():
            return self.app.screen._compositor.render_strips()

        return self._runner.run(read())

    @property
    def lines(self):
        return [strip.text.rstrip() for strip in self.strips]

    def _highlighted(self, row, ink):
        colour = self.desk.palette.style(ink).bgcolor
        return "".join(s.text for s in self.strips[row] if s.style.bgcolor == colour).strip()

    @property
    def page(self):
        """The one that the top row highlights."""
        return self._highlighted(0, "page")

    @property
    def tab(self):
        return self._highlighted(1, "cursor")

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def text(self):
        """The screen as one line, so that a wrapped sentence can be found."""
        return " ".join(re.sub("[│┃╰╯┗┛━─]", " ", self.screen).split())

    @property
    def headline(self):
        return self.lines[-2]

    @property
    def charts(self):
        region = self.desk.charts.region
        return "\n".join(self.lines[region.y : region.bottom])
