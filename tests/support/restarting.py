"""Starts the app again and again in one pty, as a shell would, but imports it only once.

Run as a script, this is that shell. It tells of each process in the terminal's title.
"""

import gc
import os
import re
import signal
import sys
import termios
import time
from importlib import import_module

_TITLE = re.compile(rb"\x1b]2;(ready|\d+)\x07")


class Shell:
    def __init__(self, probe):
        """`probe` runs this script, with the app's arguments."""
        self.probe, self.pid = probe, None
        self._told(0)

    def _told(self, since):
        deadline = time.monotonic() + 20
        while not (title := _TITLE.search(self.probe.output, since)):
            assert time.monotonic() < deadline, f"The shell is silent.\n{self.probe.screen}"
            self.probe._read(0.02)
        self._heard = title.end()
        return title[1]

    def start(self, shows):
        self.probe._parse()
        self.probe._screen.reset()
        os.kill(self.probe.pid, signal.SIGUSR1)
        self.pid = int(self._told(self._heard))
        self.probe.wait_for(shows, quiet=0.05)

    def kill(self, rng):
        """Returns the screen as the process left it."""
        os.kill(self.pid, rng.choice([signal.SIGKILL] * 3 + [signal.SIGTERM, signal.SIGHUP]))
        assert self._told(self._heard) == b"ready"
        return self.probe.screen


def _serve(arguments):
    for slow in ("numpy.ma", "numpy.random", "plotext", "yearclass.tui.launch"):
        import_module(slow)
    main, modes = import_module("yearclass.workbench.cli.main").main, termios.tcgetattr(0)
    gc.freeze()
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGUSR1})
    while True:
        os.write(1, b"\x1b]2;ready\x07")
        signal.sigwait({signal.SIGUSR1})
        termios.tcsetattr(0, termios.TCSAFLUSH, modes)  # Drops the keys that were never read.
        if not (pid := os.fork()):
            os.write(1, b"\x1b]2;%d\x07" % os.getpid())
            return main(arguments)
        os.waitpid(pid, 0)


if __name__ == "__main__":
    sys.exit(_serve(sys.argv[1:]))
