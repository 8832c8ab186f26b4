"""Finding the table in a grid of cells, among titles, units, comments and totals."""

import re
from dataclasses import replace
from statistics import median_high

import numpy as np
import pandas as pd

from emscore.arrays import Flags
from emscore.errors import InputError
from emscore.files.formats.source import Source
from emscore.files.table.columns import is_known_name
from emscore.files.table.input_table import InputTable, clean, cleaned

_HEAD_ROWS = 40
_HEAD_COLUMNS = 200
_NUMBER = re.compile(
    r"[-+\u2212(]*\d[-\d.,' eE)]*|(MULTI)?(POINT|POLYGON|LINESTRING) ?Z? ?\(.*", re.S
)
_DEGREES = re.compile(r"-?\d{1,3}[.,]\d{3,}")
_UNIT = re.compile(
    r"|-|[(\[].*[)\]]|%|°|deg(rees)?|k?m|km/h|mi|s|sec(onds)?|min(utes)?|people|persons|calls"
    r"|([$€£]|usd|eur|gbp)(/h(our|r)?)?",
    re.I,
)
_TOTAL = re.compile(r"(grand )?(totals?|totale|totaal|sum|summe|gesamt|spolu|celkem):?", re.I)


def table_in(
    grid: pd.DataFrame, source: Source, *, separator: str | None = None, has_header: bool = False
) -> InputTable:
    """`has_header` says that the first full row names the columns, even with numbers."""
    word = "row" if separator is None else "line"
    if (blank := blank_rows(grid)).any():
        grid = grid[~blank]
    if grid.empty:
        raise InputError(f"{source.name} is empty. Check that it is the right file.")
    corner = grid.iloc[:_HEAD_ROWS, :_HEAD_COLUMNS].to_numpy(dtype=object)
    head = [[clean(cell) for cell in row] for row in corner]
    top, named = _top_row(head, has_header)
    header = [clean(cell) if named else "" for cell in grid.iloc[top]]
    start = top + named
    if named and _holds_units(head[start : start + 2]):
        source.reading.note(f"{source.name}: {word} {grid.index[start]} was read as units.")
        start += 1
    if not named:
        source.reading.note(
            f"{source.name} has no column names, so they are 'column 1', 'column 2' and so on."
        )
    if top:
        source.reading.note(
            f"{source.name}: the table starts at {word} {grid.index[top]}; what is above it "
            "was read as a title."
        )
    table = source.table(grid.iloc[start:], header, row_word=word, separator=separator)
    if separator is not None:
        table = _without_comments(table.without_skipped())
        _check_widths(table, int(grid.iloc[top].notna().sum()))
    kept = [
        i for i, name in enumerate(header) if name or not blank_rows(table.cells.iloc[:, [i]]).all()
    ]
    names = tuple(header[i] for i in kept)
    return replace(table, cells=table.cells.iloc[:, kept], header=names, positions=tuple(kept))


def without_total(table: InputTable) -> InputTable:
    """The table without a last row of totals, which would count everything twice."""
    words = [clean(cell) for cell in table.cells.iloc[-1]] if len(table) > 1 else []
    if table.shapes is not None or not is_total(next(filter(None, words), "")):
        return table
    last = np.arange(len(table)) == len(table) - 1
    table.note(f"{table.where(last)} was read as a total and left out.")
    return table.only(~last)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def _holds_units(rows: list[list[str]]) -> bool:
    """Whether the first of two rows has units above the second one's numbers."""
    if len(rows) < 2 or not all(_UNIT.fullmatch(cell) for cell in rows[0]):
        return False
    return any(unit and _NUMBER.fullmatch(cell) for unit, cell in zip(*rows, strict=True))


def _top_row(head: list[list[str]], has_header: bool) -> tuple[int, bool]:
    """Where the table starts, and whether that row holds the column names."""
    filled = [sum(map(bool, row)) for row in head]
    cornered = [len(row) == 2 and not row[0] for row in head]  # ids with no name above them
    known = [sum(map(is_known_name, row)) for row in head]
    numeric = [any(_NUMBER.fullmatch(cell) for cell in row) for row in head]
    usual = median_high(filled[len(filled) // 2 :])
    full = [
        i
        for i, row in enumerate(head)
        if (filled[i] > usual / 2 or known[i] > 1 or cornered[i])
        and not (row[0].startswith("# ") and known[i] < 2)
    ] or [0]
    first_data = next((i for i in full if numeric[i]), len(head))
    names = [i for i in full if not numeric[i] and (i < first_data or known[i] > 1)]
    if has_header and first_data < len(head) and all(filled[i] < usual - 1 for i in names):
        return first_data, True
    if names:
        return max(names, key=lambda i: (known[i], min(filled[i], usual))), True
    # Names such as 2024 are numbers, so look for a word where the rows below have a number.
    top = full[0]
    below = head[top + 1] if top + 1 < len(head) else head[top]
    odd_one = any(
        above and _NUMBER.fullmatch(cell) and not _NUMBER.fullmatch(above)
        for above, cell in zip(head[top], below, strict=True)
    )
    is_a_place = sum(bool(_DEGREES.fullmatch(cell)) for cell in head[top]) > 1
    return top, has_header or ((odd_one or known[top] > 0) and not is_a_place)


def blank_rows(grid: pd.DataFrame) -> Flags:
    suspects = np.arange(len(grid))
    for _, cells in grid.items():
        if len(suspects):
            cells = cells if len(suspects) == len(grid) else cells.iloc[suspects]
            suspects = suspects[(cleaned(cells) == "").to_numpy(dtype=bool)]
    blank = np.zeros(len(grid), dtype=bool)
    blank[suspects] = True
    return blank


def _without_comments(table: InputTable) -> InputTable:
    comments = table.cells.iloc[:, 0].str.startswith("# ", na=False).to_numpy(dtype=bool, copy=True)
    if comments.any():
        comments[comments] = blank_rows(table.cells[comments].iloc[:, 1:])
    if not comments.any():
        return table
    table.note(f"left out the comment on {table.where(comments)}.")
    return table.only(~comments)


def _check_widths(table: InputTable, width: int) -> None:
    if width < len(table.columns):
        table.refuse(
            ~blank_rows(table.cells.iloc[:, width:]),
            f"there are more values than the {width} that the table starts with.",
            fix=f"Put quotation marks around any value with {table.separator!r} in it, or name "
            "the extra column.",
        )
