"""Prints a workbook's cells as JSON. It runs as a process of its own, with limited memory.

One far-off cell makes the reader ask for gigabytes, and a broken file can make it abort.
"""

import json
import resource
import sys
from contextlib import suppress

MOST_MEMORY = 350_000_000
TOO_LARGE, UNREADABLE = 3, 4
_LONG_SIDE, _SHORT_SIDE = 1100, 300


def main(path: str, most_cells: int) -> int:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    sheets = {}
    try:
        with open(path, "rb") as file:  # noqa: PTH123
            workbook = CalamineWorkbook.from_filelike(file)
        for about in workbook.sheets_metadata:
            name, hidden = about.name, about.visible != SheetVisibleEnum.Visible
            sheet = workbook.get_sheet_by_name(name)
            most_cells -= sheet.height * sheet.width
            if (
                most_cells < 0
                or sheet.width > _LONG_SIDE
                or min(sheet.height, sheet.width) > _SHORT_SIDE
            ):
                return TOO_LARGE
            sheets[name] = (sheet.start or (0, 0))[0], sheet.to_python(skip_empty_area=True), hidden
    except MemoryError:
        return TOO_LARGE
    except Exception as error:
        return TOO_LARGE if "limit" in str(error) else UNREADABLE
    sys.stdout.write(json.dumps(sheets, default=lambda date: f"the date {date}"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
