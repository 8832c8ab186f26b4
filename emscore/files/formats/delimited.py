"""CSV and its relatives as a grid of text, indexed by line number."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from emscore.errors import InputError
from emscore.files.limits import check_cells, check_evenness
from emscore.files.table.columns import is_known_name
from emscore.files.table.input_table import TEXT, RowError, padded

_SEPARATORS = "\t;,|"  # the first wins a tie: beside tabs or semicolons, commas may be decimal
_END = "\x04"  # a line added after the last; a quote that is never closed swallows it
_BATCH_CELLS = 500_000


def read_grid(name: str, data: bytes) -> tuple[pd.DataFrame, str]:
    """The cells of UTF-8 text, and its separator. A cell past the end of its line is missing."""
    if b"```" in data[:8]:
        data = re.sub(rb"(?m)^```\w*$", b"", data)
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data, re.IGNORECASE):
        separator, data = declared[1].decode(), data[declared.end() - 1 :]
    else:
        separator = _separator(data)
    first = next((line for line in io.BytesIO(data) if line.strip()), b"")
    width = re.sub(rb'"[^"]*"', b"", first).count(separator.encode()) + 1
    grid = even_rows(name, data, separator, width)
    return (_ragged_grid(name, data, separator) if grid is None else grid), separator


def _separator(data: bytes) -> str:
    """The one that gives known column names, then the most lines with equally many cells."""
    lines = [line.decode() for line in islice(io.BytesIO(data), 60) if line.strip()]
    lines = [line for line in lines if not line.startswith("# ")] or lines
    unquoted = re.sub(r'"[^"]*"', "", "".join(lines)).splitlines()

    def merit(separator: str) -> tuple[bool, int]:
        counts = Counter(line.count(separator) for line in unquoted if separator in line)
        rows = (line.split(separator)[:50] for line in lines[:10])
        named = any(sum(map(is_known_name, row)) > 1 for row in rows)
        return named, max(counts.values(), default=0)

    best = max(_SEPARATORS, key=merit)
    return best if merit(best)[1] else ","


def even_rows(
    name: str, data: bytes, separator: str, width: int, *, start: int = 0, only: Sequence[int] = ()
) -> pd.DataFrame | None:
    """Arrow's fast reader, for files with one row a line and the same cells in each."""
    if f'{separator} "'.encode() in data or data[-2000:].rstrip().split(b"\n")[-1].count(b'"') % 2:
        return None
    lines = data.count(b"\n", start) + (not data.endswith(b"\n"))
    check_cells(name, lines * width)
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[start:]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=max(1 << 22, width << 14)),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()),
                include_columns=[names[position] for position in only],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != lines:
        return None
    grid = table.to_pandas(types_mapper=lambda _: TEXT)
    return grid.set_axis(only or range(width), axis="columns").set_axis(np.arange(1, lines + 1))


def _ragged_grid(name: str, data: bytes, separator: str) -> pd.DataFrame:
    batches = []
    rows: dict[int, list[str]] = {}
    width, given = 1, 0
    for count, (line, cells) in enumerate(_records(name, data, separator), 1):
        rows[line] = cells
        width, given = max(width, len(cells)), given + len(cells)
        if len(rows) * width > _BATCH_CELLS:
            check_cells(name, line * width)
            check_evenness(name, count * width, given)
            batches.append(padded(rows, TEXT))
            rows = {}
    batches.append(padded(rows, TEXT))
    return pd.concat(batches).astype(TEXT)


def _records(name: str, data: bytes, separator: str) -> Iterator[tuple[int, list[str]]]:
    text = io.TextIOWrapper(io.BytesIO(data + f"\n{_END}".encode()), "utf-8", newline="\n")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    # The default of 128 kB is less than one detailed polygon as WKT.
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 26))
    line, width = 1, 0
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, separator, width):
                raise RowError(
                    f"{name}, line {line}: a quotation mark opens here and takes in the lines "
                    "below. Close it or remove it.",
                    [line],
                )
            if cells and cells != [_END]:
                yield line, cells
                width = len(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line} cannot be read as a table: {error}.") from error


def _swallows_rows(cells: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines looks like rows of the table, not like a long remark."""
    return cells[-1].endswith(_END) or any(
        "\n" in cell and width > 2 and cell.count(separator) >= (width - 1) * cell.count("\n")
        for cell in cells
        if not re.match(r"\s*(MULTI)?(POLYGON|LINESTRING)", cell)
    )
