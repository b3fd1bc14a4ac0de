"""All but the app works without the standard modules that Windows lacks."""

import os
import subprocess
import sys
from pathlib import Path

from references import ROOT

SITE = """
import sys
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios", "tty", "pty", "pwd", "grp"]))
"""
COMMANDS = """
import sys

# plotext chooses msvcrt in their place on Windows itself.
del sys.modules["termios"], sys.modules["tty"]
import plotext
sys.modules.update(termios=None, tty=None)

from yearclass.workbench.cli.main import main

assert sys.modules["resource"] is None
for line in sys.argv[1:]:
    assert main(line.split()) == 0, line
assert main(["open", "small"]) != 0
"""


def test_the_commands_and_the_readers_need_no_unix_module():
    # As sitecustomize, it also reaches the process that reads a workbook.
    Path("sitecustomize.py").write_text(SITE)
    Path("book.xls").write_bytes((ROOT / "tests/fixtures/workbooks/stock.xls").read_bytes())
    Path("catch.csv").write_text("age,2001,2002,2003\n1,10,20,15\n2,30,25,20\n3,5,6,7\n")
    lines = ["table catch.csv catch", "table book.xls catch", "import catch.csv small"]
    lines += ["run small", "check small", "report small small.html"]
    for out in ("small.xlsx", "set/index.txt", "flr.csv"):
        lines += [f"export small {out}", f"table {out} catch"]
    paths = os.pathsep.join([str(Path.cwd()), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run(
        [sys.executable, "-c", COMMANDS, *lines],
        env=os.environ | {"PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "2,30,25,20" in done.stdout
    assert "The app needs Linux or macOS." in done.stderr
