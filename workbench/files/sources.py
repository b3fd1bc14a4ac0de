"""Opens whatever names a stock: a sample, a stock folder or a data file."""

from dataclasses import dataclass
from pathlib import Path

from yearclass.workbench.files.description import STOCK_FILE
from yearclass.workbench.files.folder import SAMPLES, check_tables, read_folder
from yearclass.workbench.files.rows import ReadOptions
from yearclass.workbench.files.tables import read_table
from yearclass.workbench.inputs.catalogue import INPUTS
from yearclass.workbench.problems import Note, StockError, unknown
from yearclass.workbench.stock import Stock

SAMPLE_NAMES = (
    "goa-perch",
    "aleutian-perch",
    "bering-perch",
    "bering-cod",
    "goose-island-perch",
    "west-coast-perch",
)


@dataclass(frozen=True)
class Opened:
    stock: Stock
    folder: Path | None
    """The stock folder that Save may write to."""
    notes: tuple[Note, ...]
    """What the reader assumed or left out."""


def open_source(source: str | Path, options: ReadOptions) -> Opened:
    """A stock folder of the user's own comes before a sample of the same name."""
    try:
        return _open(source, options)
    except (OSError, RuntimeError) as error:
        raise StockError(f"Cannot open {source}: {getattr(error, 'strerror', error)}.") from None


def _open(source: str | Path, options: ReadOptions) -> Opened:
    path = Path(source).expanduser()
    if source in SAMPLE_NAMES and not (path / STOCK_FILE).exists():
        path = SAMPLES / str(source)
    if path.name == STOCK_FILE and path.exists():
        path = path.parent
    if path.is_dir():
        stock, notes = read_folder(path, options)
        own = (path / STOCK_FILE).exists() and not path.resolve().is_relative_to(SAMPLES)
        return Opened(stock, path.resolve() if own else None, tuple(notes))
    if not path.exists():
        raise unknown("file, folder or sample", str(source), SAMPLE_NAMES)
    catch, notes = read_table(path, INPUTS["catch"], options)
    check_tables({"catch": catch}, path.name)
    return Opened(Stock(name=path.stem, tables={"catch": catch}), None, tuple(notes))
