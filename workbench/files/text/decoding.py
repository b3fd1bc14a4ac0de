"""Decodes a file's bytes to text, whatever the encoding and line endings."""

import codecs
import re
from itertools import pairwise
from pathlib import Path

from yearclass.workbench.core.numerals import is_number, tidy
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.text import labels

MOST_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 20_000
_USUAL = ("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5")
_RARE = ("euc_jp", "koi8_r", "mac_roman", "cp850")
_TITLE_WORD = re.compile("漁獲|体重|千尾|万尾|成熟|渔获|어획|улов", re.IGNORECASE)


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
    """Return text with plain newlines. A bad byte becomes U+FFFD, which no number contains."""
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
    """Return the encoding in which most headings and numbers can be read.

    If none makes a difference to them, a wrong choice can only garble a title.
    """
    senses = {name: _readability(sample.decode(name, errors="replace")) for name in _USUAL + _RARE}
    if senses[likeliest := max(senses, key=senses.__getitem__)] > 0:
        return likeliest
    if not any(first > 127 and second > 127 for first, second in pairwise(sample)):
        return "cp1252"  # Lone accents or no-break spaces: too little to guess from.
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_USUAL)).best()
    return best.encoding if best else "cp1252"


def _readability(text: str) -> int:
    """Return the number of readable non-ASCII cells, minus the number of undecodable bytes."""
    cells = {*re.split(r'[,;\t|"\r\n]', text), *re.split(r'[,;\t|"\r\n ]', text)}
    odd = [tidy(cell) for cell in cells if not cell.isascii()]
    tests = (labels.is_label, labels.names_side, labels.is_total, _TITLE_WORD.search)
    # A stray symbol beside "age" is no sign of the right encoding.
    known = [c for c in odd if any(test(c) for test in tests) and not _has_stray_symbol(c)]
    known += filter(is_number, odd)
    return len(known) - text[:-1].count("\ufffd")


def _has_stray_symbol(cell: str) -> bool:
    return not cell.isascii() and labels.word_in(cell).isascii() and not labels.is_label(cell)
