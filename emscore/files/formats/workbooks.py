"""The sheet of a workbook that holds the data, as a grid indexed by row number."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import pandas as pd

from emscore.files.formats.source import Source
from emscore.files.limits import check_cells
from emscore.files.table.input_table import clean, padded

Sheets = dict[str, Callable[[], Iterable[list[object]]]]


def read_sheet(source: Source) -> pd.DataFrame:
    damaged = "a workbook: it is damaged or has a password. Save it again as .xlsx or CSV."
    with source.parsing(damaged):
        sheets = _xlsx_sheets(source) if _is_xlsx(source.data) else _other_sheets(source)
        name = source.named_part(list(sheets)) or source.choose(_with_data(sheets), "sheet")
        source.reading.part_read.setdefault(source.purpose, name)
        rows: dict[int, list[object]] = {}
        width = 0
        for number, row in enumerate(sheets[name](), 1):
            if any(cell not in (None, "") for cell in row):
                rows[number] = row
                width = max(width, len(row))
                check_cells(source.name, len(rows) * width, sheet=True)
    if len(sheets) > 1:
        source.reading.note(f"{source.name}: the {source.purpose} came from the sheet {name!r}.")
    return padded(rows, object)


def _with_data(sheets: Sheets) -> list[str]:
    """The sheets that hold a table; failing that, those that hold anything."""
    filled = {
        name: [sum(bool(clean(cell)) for cell in row) for row in islice(rows(), 100)]
        for name, rows in sheets.items()
    }
    tables = [name for name, counts in filled.items() if sum(n > 1 for n in counts) > 1]
    return tables or [name for name, counts in filled.items() if any(counts)]


def _is_xlsx(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "xl/workbook.xml" in archive.namelist()


def _xlsx_sheets(source: Source) -> Sheets:
    # openpyxl streams rows, and shows error cells and number formats, which calamine does not.
    import openpyxl
    from openpyxl.utils.escape import unescape

    book = openpyxl.load_workbook(
        io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
    )

    def shown(cell: Any) -> object:
        if isinstance(cell.value, str):
            return unescape(cell.value) if "_x00" in cell.value else cell.value
        if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
            return str(cell.value).zfill(len(cell.number_format))  # an id's leading zeros
        return cell.value

    def rows(sheet: Any) -> Iterator[list[object]]:
        sheet.reset_dimensions()  # some programs state a wrong size
        return ([shown(cell) for cell in row] for row in sheet.iter_rows())

    return {
        sheet.title: partial(rows, sheet)
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" or source.part
    }


def _other_sheets(source: Source) -> Sheets:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))

    def rows(name: str) -> Iterator[list[object]]:
        sheet = book.get_sheet_by_name(name)
        check_cells(source.name, sheet.total_height * sheet.total_width, sheet=True)
        return (list(row) for row in sheet.to_python(skip_empty_area=False))

    return {name: partial(rows, name) for name in book.sheet_names}
