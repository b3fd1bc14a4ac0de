"""A damaged or hostile R file gives a stock or a message, and nothing else."""

import bz2
import gzip
import lzma
import random
import struct
from contextlib import suppress
from pathlib import Path

import pytest
from references import ROOT

from yearclass.workbench import StockError, open_stock
from yearclass.workbench.files.formats.r_objects import unpacking

R = ROOT / "tests" / "fixtures" / "r"
HEADER = b"X\n" + struct.pack(">iii", 2, 0x40200, 0x20300)
ODD = [0, 1, -1, 2, 13, 14, 16, 19, 238, 254, 255, 511, 2**31 - 1, -(2**31), 0x7FF00000, 0x41F00000]


def opened(data):
    Path("x.rds").write_bytes(data)
    return open_stock("x.rds")


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def fuzz(name, seed, count):
    whole, rng = gzip.decompress((R / name).read_bytes()), random.Random(seed)
    for _ in range(count):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(14, len(data) - 4)
            data[at : at + 4] = ints(rng.choice(ODD)) if rng.random() < 0.5 else rng.randbytes(4)
            if (
                rng.random() < 0.5
            ):  # One byte alone seldom breaks the structure, and so goes deeper.
                data[at + 1 : at + 4] = whole[at + 1 : at + 4]
        with suppress(StockError):
            opened(data)


@pytest.mark.parametrize("name", ["model.RData", "stock.RData", "tables.RData"])
def test_random_damage(name):
    fuzz(name, 1, 60)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, bytes])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.99])
def test_a_file_that_is_cut_short(pack, share):
    data = pack(gzip.decompress((R / "model.RData").read_bytes()))
    with pytest.raises(StockError, match="damaged or cut short"):
        opened(data[: int(share * len(data))])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_file_that_unpacks_past_the_limit(pack, monkeypatch):
    monkeypatch.setattr(unpacking, "MOST_UNPACKED", 1_000_000)
    with pytest.raises(StockError, match="unpacks to over the limit of 1 MB"):
        opened(pack(HEADER + bytes(2_000_000)))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (ints(19, 1) * 5000 + ints(254), "nested over the limit"),
        (ints(2) * 5000 + ints(254) * 5001, "nested over the limit"),
        (ints(14, 2**31 - 1), "damaged"),
        (ints(19, 5_000_000) + ints(254) * 5_000_000, "over the limit of 4,000,000 items"),
        (ints(255 + 256 * 7), "damaged"),
    ],
    ids=["lists", "pairs", "length", "items", "reference"],
)
def test_structures_past_a_limit(body, message):
    with pytest.raises(StockError, match=message):
        opened(HEADER + body)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"RDA3\nA\n3\n262658\n", "ascii = TRUE"),
        (b"\x28\xb5\x2f\xfd\0\0", "zstd"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"", "not a file that R's save"),
    ],
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(StockError, match=message):
        opened(data)
