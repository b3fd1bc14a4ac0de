"""Bytes on disk to text, whatever the encoding and line ends."""

import codecs
from itertools import pairwise
from pathlib import Path

from yearclass.workbench.problems import StockError

MOST_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 20_000


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise StockError(f"{path.name} is not an ordinary file.")
        if path.stat().st_size > MOST_BYTES:
            raise StockError(f"{path.name} is over the limit of {MOST_BYTES // 10**6} MB a file.")
        return path.read_bytes()
    except OSError as error:
        raise StockError(f"Cannot read {path}: {error.strerror}.") from None


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path.name)


def decode(data: bytes, name: str) -> str:
    """Text with plain newlines. An undecodable byte becomes U+FFFD, which no number contains."""
    text = data.decode(_encoding(data), errors="replace").rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise StockError(f"{name} is not a text file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SAMPLE].rstrip(b"\x00")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _legacy_encoding(data[max(error.start - 200, 0) :][:_SAMPLE])
    return "utf-8"


def _legacy_encoding(sample: bytes) -> str:
    """Numbers read the same in all of these, so a wrong guess can only garble a title."""
    if not any(first > 127 and second > 127 for first, second in pairwise(sample)):
        return "cp1252"  # Lone accents or no-break spaces: too little to guess from.
    from charset_normalizer import from_bytes

    usual = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5"]
    best = from_bytes(sample, cp_isolation=usual).best()
    return best.encoding if best else "cp1252"
