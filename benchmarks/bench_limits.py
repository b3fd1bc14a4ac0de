"""How soon input past the size limit is refused."""

import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter
from programs import BIN
from ratios import Ratio

# A small go-between, because a child's peak memory starts at its parent's size.
_WEIGH = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _too_large(folder: Path) -> list[Path]:
    texts = {
        "wide.csv": "age" + ",1" * 24_000_000,
        "tall.txt": "year age value\n" + "2000 1 5\n" * 5_000_000,
        "cells.csv": f"age,{','.join(map(str, range(1900)))}\n" + ("1" + ",1" * 1900 + "\n") * 999,
        "lowestoft.dat": "Catch\n1 2\n1 9000\n1 200\n1\n" + ("1 " * 200 + "\n") * 9000,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    with zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 60_000_000)
    with xlsxwriter.Workbook(folder / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "age")
        sheet.write(1_000_000, 16_000, 1)
    with xlsxwriter.Workbook(folder / "full.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["age", *range(1000, 5000)])
        for age in range(250):
            sheet.write_row(age + 1, 0, [age, *[1.5] * 4000])
    return sorted(folder.iterdir())


def measure() -> Iterator[Ratio]:
    seconds, megabytes = [], []
    with tempfile.TemporaryDirectory() as folder:
        for path in _too_large(Path(folder)):
            start = time.perf_counter()
            command = [sys.executable, "-c", _WEIGH, BIN / "yearclass", "table", path, "catch"]
            done = subprocess.run(command, capture_output=True, text=True)
            refusal = done.stderr
            if "limit" not in refusal:
                raise RuntimeError(f"{path.name} was not refused for its size: {refusal}")
            seconds.append(time.perf_counter() - start)
            megabytes.append(int(done.stdout) / 1000)
    yield Ratio("the slowest refusal", max(seconds), "the limit", 2, "s", most=1)
    yield Ratio("the largest refusal", max(megabytes), "the limit", 500, "MB", most=1)
