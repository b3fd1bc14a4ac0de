"""Where a TAF project and a stockassessment.org run keep their stock."""

import re
from contextlib import suppress
from pathlib import Path

_RESULTS = ("run", "model", "output")
_DATA = ("data", "boot/data", "bootstrap/data", "boot/initial/data", "bootstrap/initial/data")
_SIGNS = ("boot", "bootstrap", "conf", "run", "data.R", "model.R")
_MOST_FOLDERS = 20
_ANY_STOCKS = re.compile(
    r"(sam|run|model|fit|forecast|retro|data|stk|stock|in|out|put|boot|strap|initial|rscript|results?"
    r"|final|base|preparation|expected|[\W\d_])+",
    re.IGNORECASE,
)


def stock_name(path: Path) -> str:
    """Return the nearest name that says more than run/model.RData does."""
    whole = path.resolve()
    names = [whole.name if whole.is_dir() else whole.stem, *(each.name for each in whole.parents)]
    return next((name for name in names if name and not _ANY_STOCKS.fullmatch(name[:40])), names[0])


def is_project(folder: Path) -> bool:
    has_place = any((folder / name).is_dir() for name in (*_RESULTS, *_DATA, "boot", "bootstrap"))
    return has_place and any((folder / name).exists() for name in _SIGNS)


def result_folders(project: Path) -> list[Path]:
    """Return the folders that may hold the saved fit, in the order to try them."""
    return [project / name for name in _RESULTS if (project / name).is_dir()]


def data_folders(project: Path) -> list[Path]:
    """Return the folders that may hold the data: those made for the model, and then the raw."""
    found = []
    for folder in (project / name for name in (*_DATA, "boot", "bootstrap")):
        with suppress(OSError):
            inside = [each for each in sorted(folder.iterdir()) if each.is_dir()]
            found += [
                folder,
                *(e for e in inside[:_MOST_FOLDERS] if e.name not in ("library", "software")),
            ]
    return list(dict.fromkeys(found))
