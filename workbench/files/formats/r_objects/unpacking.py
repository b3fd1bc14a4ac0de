"""Takes the compression off an R file, within a limit of size."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from yearclass.workbench.core.problems import StockError

MOST_UNPACKED = 200_000_000
_SUFFIXES = (".rds", ".rdata", ".rda")
_CHUNK, _XZ_MEMORY = 4_000_000, 200_000_000
_HEADER = re.compile(rb"RD[ABX][23]\r?\n|[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n[23]\r?\n\d{6}")
_ZSTD = b"\x28\xb5\x2f\xfd"
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)


def _xz(data: bytes) -> Callable[[int], bytes]:
    """A header can ask for gigabytes of dictionary, and lzma.open has no limit for that."""
    decompressor, unread = lzma.LZMADecompressor(memlimit=_XZ_MEMORY), [data]

    def read(size: int) -> bytes:
        if decompressor.eof:
            return b""
        chunk = decompressor.decompress(unread.pop() if unread else b"", size)
        if not chunk and not decompressor.eof:
            raise EOFError
        return chunk

    return read


def _reader(data: bytes) -> Callable[[int], bytes]:
    if data.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read
    if data.startswith(b"BZh"):
        return bz2.BZ2File(io.BytesIO(data)).read
    return _xz(data) if data.startswith(b"\xfd7zXZ\0") else io.BytesIO(data).read


def is_r_file(path: Path, start: bytes) -> bool:
    """Return whether its name says so, or its first bytes unpack to the header of R's format."""
    with suppress(*_DAMAGE):
        return path.suffix.lower() in _SUFFIXES or bool(_HEADER.match(_reader(start)(16)))
    return False


def damaged(name: str) -> StockError:
    return StockError(f"{name} is damaged or cut short. Copy it again, or save it again in R.")


def unpacked(data: bytes, name: str) -> bytearray:
    if data.startswith(_ZSTD):
        raise StockError(f'{name} is compressed with zstd. In R, save it with compress = "gzip".')
    if data.startswith(b"version https://git-lfs"):
        raise StockError(f"{name} is only a pointer of Git LFS. Run git lfs pull to get the file.")
    whole, read = bytearray(), _reader(data)
    try:
        while chunk := read(_CHUNK):
            whole += chunk
            if len(whole) > MOST_UNPACKED:
                raise StockError(
                    f"{name} unpacks to over the limit of {MOST_UNPACKED // 10**6} MB. "
                    "In R, save the stock or the fit in a file of its own."
                )
    except _DAMAGE:
        raise damaged(name) from None
    if not _HEADER.match(whole):
        raise StockError(f"{name} is not a file that R's save or saveRDS wrote.")
    return whole
