"""Reading R files: against a cold fit, as files grow, and when they are hostile."""

import bz2
import gzip
import lzma
import os
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.files.formats.r_objects.parsing import read_objects
from yearclass.workbench.files.formats.r_objects.unpacking import MOST_UNPACKED

ROOT = Path(__file__).resolve().parents[1]
PUBLIC = Path(os.environ.get("YEARCLASS_PUBLIC_DATA", ROOT.parent / "shared" / "public-data"))
HEADER = b"X\n" + struct.pack(">iii", 2, 0x40200, 0x20300)
_MATRIX = struct.pack(">ii", 14, 100) + bytes(800)
_WORDS = struct.pack(">ii", 16, 10) + (struct.pack(">ii", 9, 4) + b"word") * 10


def _list_of(pairs: int) -> bytes:
    return gzip.compress(HEADER + struct.pack(">ii", 19, 2 * pairs) + (_MATRIX + _WORDS) * pairs)


def _parse(data: bytes) -> None:
    with suppress(StockError):
        read_objects(data, "x.rds")


def measure() -> Iterator[Ratio]:
    fits = [ROOT / "tests/fixtures/r/model.RData"]
    if PUBLIC.is_dir():
        fits += [*PUBLIC.glob("assessments/*/forecast_2024.Rda"), *PUBLIC.glob("*/*/white-hake.*")]
    else:
        print("  The public fits are absent.", file=sys.stderr)
    for path in fits:
        stock = open_stock(path)
        reading, fitting = milliseconds(
            partial(open_stock, path), lambda stock=stock: Assessment(stock).table("f"), repeats=3
        )
        yield Ratio(f"opening {path.name}", reading, "its cold fit", fitting, "ms", most=1)
    small, large = (partial(_parse, _list_of(pairs)) for pairs in (10_000, 80_000))
    times = milliseconds(large, small, repeats=3)
    yield Ratio("8 times the file", times[0], "9 MB", times[1], "ms", most=10)
    yield Ratio("its memory", peak_megabytes(large), "9 MB", peak_megabytes(small), "MB", most=10)
    too_much = HEADER + bytes(MOST_UNPACKED + 1_000_000)
    hostile = {
        "gzip past the limit": gzip.compress(too_much, 1),
        "bzip2 past the limit": bz2.compress(too_much, 1),
        "xz past the limit": lzma.compress(too_much, preset=0),
        "nested lists": HEADER + struct.pack(">ii", 19, 1) * 1_000_000,
        "18 MB cut short before packing": gzip.compress(gzip.decompress(_list_of(20_000))[:-4]),
        "75 MB cut short before packing": gzip.compress(gzip.decompress(_list_of(80_000))[:-4]),
        "75 MB cut short after packing": _list_of(80_000)[:-40],
    }
    for name, data in hostile.items():
        (taken,) = milliseconds(partial(_parse, data), repeats=1)
        yield Ratio(f"refusing {name}", taken, "the limit", 2000, "ms", most=1)
        used = peak_megabytes(partial(_parse, data))
        yield Ratio("its memory", used, "the limit", 500, "MB", most=1)
