"""Opens whatever names a stock: a sample, a stock folder, or files to import."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from yearclass.workbench.core.problems import Note, StockError, unknown
from yearclass.workbench.core.stages import Earlier
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.folder import SAMPLES, is_stock_folder, read_folder
from yearclass.workbench.files.saving import files_in
from yearclass.workbench.files.text.options import ReadOptions

SAMPLE_NAMES = (
    "goa-perch",
    "aleutian-perch",
    "bering-perch",
    "bering-cod",
    "goose-island-perch",
    "west-coast-perch",
    "simulated",
    "shelf",
)


@dataclass(frozen=True)
class Opened:
    stock: Stock
    source: str
    """A sample's name or a full path, which is the same however it was typed."""
    folder: Path | None = None
    """The stock folder that Save may write to."""
    notes: tuple[Note, ...] = ()
    """What the reader read, assumed or left out."""
    imported: bool = False
    watched: tuple[Path, ...] = ()
    """The files and folders that it was read from."""
    state: object = None
    """Their `files_state` just before that."""
    contents: tuple[Item, ...] = ()
    """What became of each file, sheet or column, if it was another program's."""
    implied_method: str = ""
    """The method that those files were made for."""


def files_state(paths: Iterable[Path]) -> object:
    """Something that changes when any of these files does, or any file in these folders."""
    try:
        files = [
            each
            for path in paths
            for each in (files_in(path).values() if path.is_dir() else [path])
        ]
        return {
            path: ((stat := path.stat()).st_mtime_ns, stat.st_size, stat.st_ino) for path in files
        }
    except OSError:
        return "unreadable"


def open_source(source: str | Path, options: ReadOptions) -> Opened:
    """A stock folder of the user's own comes before a sample of the same name."""
    try:
        return _open(source, options)
    except StockError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise StockError(f"Cannot open {source}: {getattr(error, 'strerror', error)}.") from None


def open_earlier(name: str, stock: Stock, options: ReadOptions) -> tuple[Earlier, list[Note]]:
    """One of the stock's scenarios, or whatever can be opened, and its reader's warnings."""
    path = Path(name).expanduser()
    if name in stock.scenarios:
        if os.path.lexists(path):
            raise StockError(f'"{name}" is a scenario and a file. For the file, write ./{name}')
        return Earlier(name, stock.with_scenario(name)), []
    is_ours = name in SAMPLE_NAMES or path.name == STOCK_FILE or is_stock_folder(path)
    opened = open_source(name, ReadOptions() if is_ours else options)
    short = Path(opened.source.removesuffix(STOCK_FILE)).name
    warnings = (note for note in opened.notes if note.level == "warning")
    return Earlier(short, opened.stock), [Note(n.level, f"In {short}: {n.text}") for n in warnings]


def _open(source: str | Path, options: ReadOptions) -> Opened:
    path = Path(source).expanduser()
    if source in SAMPLE_NAMES and not is_stock_folder(path):
        path = SAMPLES / str(source)
    if path.name == STOCK_FILE and path.exists():
        path = path.parent
    if not path.exists():
        raise unknown("file, folder or sample", str(source), SAMPLE_NAMES)
    whole = path.resolve()
    if not is_stock_folder(path):
        from yearclass.workbench.files.importing import files_behind, import_stock

        state = files_state(watched := files_behind(whole))
        stock, notes, contents, method = import_stock(path, options)
        return Opened(
            stock, str(whole), None, tuple(notes), True, watched, state, tuple(contents), method
        )
    if options.roles:
        raise StockError(f"{source} is a stock folder, where each file's name is its role.")
    state = files_state([whole])
    stock, notes = read_folder(path, options)
    if whole.is_relative_to(SAMPLES):
        return Opened(stock, whole.name, notes=tuple(notes))
    return Opened(stock, str(whole), whole, tuple(notes), False, (whole,), state)
