"""Imports a file or a folder: its format gives candidates, and the resolver makes a stock."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import counted
from yearclass.workbench.files import projects
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.description import STOCK_FILE, read_description
from yearclass.workbench.files.folder import check_tables, stock_name_in
from yearclass.workbench.files.formats import unsupported
from yearclass.workbench.files.formats.asap import is_asap, read_asap
from yearclass.workbench.files.formats.lowestoft import reader as lowestoft
from yearclass.workbench.files.formats.lowestoft.data import Head, head_of
from yearclass.workbench.files.formats.lowestoft.index import listed_in
from yearclass.workbench.files.formats.lowestoft.sam_folder import configs_for, configs_in
from yearclass.workbench.files.formats.noaa_vpa import is_noaa_vpa, read_noaa_vpa
from yearclass.workbench.files.formats.r_objects import reader as r_reader
from yearclass.workbench.files.formats.r_objects.contents import RObject, objects_in
from yearclass.workbench.files.formats.r_objects.unpacking import is_r_file
from yearclass.workbench.files.formats.sam.config import is_config
from yearclass.workbench.files.formats.tables.names import meaning_of, table_meant
from yearclass.workbench.files.formats.tables.parts import Part
from yearclass.workbench.files.formats.tables.reader import read_parts, sheet_parts, text_part
from yearclass.workbench.files.formats.tables.workbook import is_workbook, read_sheets
from yearclass.workbench.files.inventory import MOST_FILES, START, Inventory
from yearclass.workbench.files.resolve.answers import MOST_CHOICES, check_roles
from yearclass.workbench.files.resolve.assembly import resolved
from yearclass.workbench.files.resolve.candidate import Reading
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.text.decoding import decode, read_bytes, read_text
from yearclass.workbench.files.text.options import INDEX, ReadOptions
from yearclass.workbench.files.text.rows import Rows
from yearclass.workbench.files.text.tables import table_in

Exported = tuple[Stock, list[Note]]
"""One of our own workbooks, which is a whole stock already."""
_MAIN_ROLES = ("catch", "start-numbers", "fishery")
_MOST_R_FILES = 20


def import_stock(path: Path, options: ReadOptions) -> tuple[Stock, list[Note], list[Item], str]:
    """Also return the account of the sources, and the method that they were made for."""
    check_roles(options.roles.values())
    draft = (_read_folder if path.is_dir() else read_file)(path, options)
    if not isinstance(draft, StockDraft):
        return *draft, [], ""
    draft.name = options.name or draft.name
    if options.method:
        draft.settings["method"] = options.method
    if options.framework:
        draft.settings["framework"] = options.framework
    return *draft.stock(options.units), draft.contents(), draft.implied_method


def files_behind(path: Path) -> tuple[Path, ...]:
    """Return the files and folders that opening this path may read."""
    with suppress(StockError, OSError):
        if path.is_dir():
            places = [path]
            if projects.is_project(path):
                places += [*projects.result_folders(path), *projects.data_folders(path)]
            configs = [each for place in places for each in configs_for(place).values()]
            return tuple(dict.fromkeys([*places, *(c for c in configs if c.parent not in places)]))
        if path.suffix.lower() == ".cfg":
            return tuple(dict.fromkeys([path.parent, _data_for(path)]))
        if path.stat().st_size < START and head_of(read_text(path)) == Head("index"):
            return path, *filter(None, listed_in(path))
    return (path,)


def read_file(path: Path, options: ReadOptions) -> StockDraft | Exported:
    data, draft = read_bytes(path), StockDraft(path.stem, path.name)
    if is_r_file(path, data):
        if r_reader.has_stock(objects := objects_in(path)):
            draft.name = projects.stock_name(path)
            return resolved(r_reader.read_stock(objects, draft, options), options)
        parts = r_reader.table_parts(objects, draft, alone=True)
        if not parts:
            held = ", ".join(dict.fromkeys(each.described for each in objects)) or "nothing"
            raise StockError(
                f"{path.name} holds {held}. Open a SAM fit, an FLStock, or the folder that has one."
            )
    elif is_workbook(data):
        sheets, draft.notes = read_sheets(path, data)
        if STOCK_FILE in sheets:
            return _our_workbook(path, sheets, draft.notes, options)
        parts = sheet_parts(sheets, path)
        for name in (name for name in sheets if name not in (part.source for part in parts)):
            draft.skip(sheets[name].name, "it is empty")
    else:
        return _read_text(path, decode(data, path.name), options)
    return resolved(read_parts(parts, draft, options), options)


def _read_text(path: Path, text: str, options: ReadOptions) -> StockDraft:
    if not text.strip():
        raise StockError(f"{path.name} is empty.")
    if path in configs_in(path.parent) and is_config(text):
        files = Inventory.of(folder := _data_for(path))
        reading = lowestoft.read_folder(folder, files.lowestoft, options, path)
        return _with_the_rest(resolved(reading, options), files)
    if is_asap(text) or is_noaa_vpa(text):
        draft = (read_asap if is_asap(text) else read_noaa_vpa)(path, text, options)
        return resolved(Reading(draft), options)
    if head := head_of(text):
        return _read_lowestoft(path, head, options)
    if what := unsupported.program_of(path, text):
        raise unsupported.refusal(path.name, what)
    draft = StockDraft(path.stem, path.name)
    return resolved(read_parts([text_part(path, text)], draft, options), options)


def _data_for(config: Path) -> Path:
    """Return the folder of data that a configuration is for: its own, or one named like data."""
    own = config.parent
    near = [each for each in sorted(own.resolve().parent.iterdir()) if "data" in each.name.lower()]
    return next((f for f in (own, *near) if f.is_dir() and Inventory.of(f).lowestoft), own)


def _read_lowestoft(path: Path, head: Head, options: ReadOptions) -> StockDraft:
    files = Inventory.of(path.parent)
    if head.kind == "index":
        return _read_set(path, files, options)
    draft = resolved(lowestoft.read_alone(path, head, options), options)
    if "catch" in draft.tables:
        if len(files.lowestoft) > 1:
            draft.leave_out("The other Lowestoft files beside it", "open the folder to read them")
        return draft
    for index in files.indexes:
        with suppress(StockError):
            if path in listed_in(index):
                return _read_set(index, files, options)
    return draft


def _read_set(index: Path, files: Inventory, options: ReadOptions) -> StockDraft:
    draft = resolved(lowestoft.read_index(index, files.lowestoft, options), options)
    draft.use(index.name, "the index")
    return draft


def _read_folder(folder: Path, options: ReadOptions) -> StockDraft | Exported:
    files, name = Inventory.of(folder), folder.resolve().name
    has_own = files.workbooks or files.r_files
    is_project = projects.is_project(folder) or (not has_own and _has_data_folder(folder, options))
    if is_project and not _has_data(files, options):
        with suppress(NoData) if has_own else nullcontext():
            return _with_the_rest(_read_project(folder, options), files)
    draft, named = StockDraft(stock_name_in(folder), name), _has_main_table(files, options)
    wholes = files.whole_stocks + files.workbooks
    if files.indexes:
        _check_one_stock(files.indexes, name)
        return _with_the_rest(_read_set(files.indexes[0], files, options), files)
    asked = (options.catch_from or "").partition(":")[0] in (path.name for path in files.r_files)
    objects = _r_objects(files, draft) if asked or not _has_data(files, options) else []
    if r_reader.has_stock(objects):
        draft.name = projects.stock_name(folder)
        return _read_r(folder, files, objects, draft, options)
    if files.lowestoft and not named:
        reading = lowestoft.read_folder(folder, files.lowestoft, options)
        return _with_the_rest(resolved(reading, options), files)
    if wholes and not named and not _has_catch_workbook(files):
        _check_one_stock(wholes, name)
        if isinstance(whole := read_file(wholes[0], options), StockDraft):
            whole.use(wholes[0].name, "the stock")
            return _with_the_rest(whole, files)
        return whole
    if files.unsupported and not named:
        path, what = next(iter(files.unsupported.items()))
        raise unsupported.refusal(path.name, what)
    parts = _plain_parts(files, named, draft)
    if not parts:
        _point_inside(folder, files)
    return _with_the_rest(resolved(read_parts(parts, draft, options), options), files)


def _read_r(
    folder: Path, files: Inventory, objects: list[RObject], draft: StockDraft, options: ReadOptions
) -> StockDraft:
    """An FLStock with no FLIndex beside it takes its surveys from a tuning file."""
    reading = r_reader.read_stock(objects, draft, options)
    if reading.candidates and not any(each.role == INDEX for each in reading.candidates):
        beside = lowestoft.read_folder(folder, files.lowestoft, options).candidates
        reading.candidates += [replace(each, listed=False) for each in beside if each.surveys]
    return _with_the_rest(resolved(reading, options), files)


def _read_project(project: Path, options: ReadOptions) -> StockDraft:
    """Take a saved result if there is one, then the data, and then any FLStock."""
    results, data = projects.result_folders(project), projects.data_folders(project)
    places = {folder: Inventory.of(folder) for folder in (*results, *data)}
    objects = cache(lambda folder: _r_objects(places[folder], StockDraft("", "")))
    with_stock = chain(
        (each for each in results if r_reader.has_result(objects(each))),
        (e for e in data if _has_data(places[e], options) or r_reader.has_stock(objects(e))),
        (each for each in results if r_reader.has_stock(objects(each))),
    )
    if (folder := next(with_stock, None)) is None:
        for path, what in (each for files in places.values() for each in files.unsupported.items()):
            raise unsupported.refusal(path.relative_to(project).as_posix(), what)
        looked_in = ", ".join(each.relative_to(project).as_posix() for each in places)
        raise NoData(
            f"{project.resolve().name} has no saved fit, FLStock or catch at age in {looked_in}. "
            "Its R scripts are not run: run them first, or open the folder that has the tables."
        )
    if folder in data and _has_data(places[folder], options):
        draft = _read_folder(folder, options)
        assert isinstance(draft, StockDraft)
    else:
        draft = _read_r(
            folder, places[folder], objects(folder), StockDraft("", folder.name), options
        )
    draft.name, draft.where = projects.stock_name(project), project.resolve().name
    inside = folder.relative_to(project)
    draft.use(f"{inside.parts[0]}/", f"where the stock is read from ({inside.as_posix()})")
    return draft


def _has_data(files: Inventory, options: ReadOptions) -> bool:
    """Return whether there is a catch in text files."""
    has_set = bool(files.indexes) or lowestoft.has_catch(files.lowestoft)
    return has_set or bool(files.whole_stocks) or _has_main_table(files, options)


def _has_data_folder(folder: Path, options: ReadOptions) -> bool:
    with suppress(StockError, OSError):
        return _has_data(Inventory.of(folder / "data"), options)
    return False


def _has_main_table(files: Inventory, options: ReadOptions) -> bool:
    for path in files.tables:
        given = options.roles.get(path.name) or options.roles.get(path.stem)
        meant = meaning_of(path.stem)
        role = given or ("" if meant.landed or meant.against else meant.role)
        if role in _MAIN_ROLES or options.catch_from in (path.name, path.stem):
            return True
    return False


def _check_one_stock(paths: list[Path], folder: str) -> None:
    if len(paths) > 1:
        names = ", ".join(path.name for path in paths)
        raise StockError(f"{folder} holds several stocks. Open one of {names}.")


def _has_catch_workbook(files: Inventory) -> bool:
    """Return whether a workbook is named for the catch, and other files for other tables."""
    others = {table_meant(each.stem) for each in (*files.workbooks, *files.tables, *files.r_files)}
    in_workbook = any(table_meant(path.stem) == "catch" for path in files.workbooks)
    return in_workbook and bool(others - {"", "catch"})


def _r_objects(files: Inventory, draft: StockDraft) -> list[RObject]:
    objects = []
    for path in files.r_files[:_MOST_R_FILES]:
        try:
            objects += objects_in(path)
        except StockError as error:
            if len(files.r_files) == 1 and not (files.tables or files.workbooks):
                raise
            draft.skip(path.name, str(error).rstrip("."), needed=True)
    return objects


def _plain_parts(files: Inventory, has_catch: bool, draft: StockDraft) -> list[Part]:
    """A workbook or an R file joins the text files if it is named for a table that they lack."""
    parts = [text_part(path) for path in files.tables]
    held = {table_meant(path.stem) for path in files.tables} - {INDEX}
    for path in (*files.workbooks, *files.r_files[:_MOST_R_FILES]):
        is_wanted = table_meant(path.stem) not in (*held, "")
        if path in files.workbooks and is_wanted:
            sheets, notes = read_sheets(path, read_bytes(path))
            draft.notes += notes
            parts += sheet_parts(sheets, path, alone=False)
        elif path in files.r_files and (is_wanted or not has_catch):
            with suppress(StockError):  # Its fault is told with the files that are left out.
                parts += r_reader.table_parts(objects_in(path), draft, alone=False)
    return parts


def _with_the_rest(draft: StockDraft, files: Inventory) -> StockDraft:
    """Account for each file and folder that gave nothing."""
    known = {item.source or item.origin for item in draft.contents()} | {*draft.sources}
    known |= {name.partition(mark)[0] for name in known for mark in ":@"}
    stocks = (*files.whole_stocks, *files.workbooks, *files.r_files, *files.lowestoft)
    for path in (each for each in files.entries[:MOST_FILES] if each.name not in known):
        if path.is_dir():
            draft.skip(f"{path.name}/", "it is a folder")
        elif path in files.unsupported:
            draft.skip(path.name, f"it is {files.unsupported[path]}, which is not read")
        elif path in stocks or path in files.tables:
            needed = table_meant(path.stem) not in ("", INDEX, *draft.tables)
            draft.skip(path.name, "open it on its own to read it", needed=needed)
        else:
            draft.skip(path.name, "it is not a table")
    if (more := len(files.entries) - MOST_FILES) > 0:
        why = f"only the first {MOST_FILES} in a folder are looked at"
        draft.skip(counted(more, "more file"), why, needed=True)
    return draft


def _point_inside(folder: Path, files: Inventory) -> None:
    """Name the folders in a folder that has no tables of its own."""
    if names := [str(path) for path in files.entries if path.is_dir()][:MOST_CHOICES]:
        raise StockError(
            f"{folder.resolve().name} holds no tables, and the folders in it are not searched. "
            f"Open one of them: {', '.join(names)}."
        )


def _our_workbook(
    path: Path, sheets: dict[str, Rows], notes: list[Note], options: ReadOptions
) -> Exported:
    """Each cell of its description is between bars, to keep its spaces."""
    lines = ("".join(cell[1:-1] for cell in row.cells) for row in sheets[STOCK_FILE].rows)
    tables = {}
    for part in sheet_parts(sheets, path):
        if input_named(part.name):
            declared = find_input(part.name)
            tables[part.name], more = table_in(part.ways(), part.origin, declared, options)
            notes += more
    check_tables(tables, path.name)
    return Stock(tables=tables, **{"name": path.stem, **read_description("\n".join(lines))}), notes
