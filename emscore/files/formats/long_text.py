"""A long text file, of which only some columns are needed: the others never take memory."""

import io
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

import numpy as np
import pandas as pd

from emscore.errors import InputError
from emscore.files.formats.delimited import even_rows, read_grid
from emscore.files.formats.encodings import with_unix_lines
from emscore.files.formats.find_table import blank_rows, table_in
from emscore.files.formats.source import Source
from emscore.files.table.input_table import InputTable

Needed: TypeAlias = Callable[[InputTable], Collection[str | None]]
HEAD_LINES = 500


def read_needed(source: Source, text: bytes, needed: Needed) -> InputTable | None:
    """The first lines show the layout. None if the file is short, or uneven below them."""
    cut = sum(map(len, islice(io.BytesIO(text), HEAD_LINES)))
    if cut == len(text):
        return None
    try:
        grid, separator = read_grid(source.name, with_unix_lines(text[:cut]))
        head = table_in(grid, source, separator=separator)
    except InputError:
        return None  # perhaps the cut fell inside a cell; the whole file will tell
    if head.cells.empty or grid.index[-1] > HEAD_LINES:
        return None
    wanted = {head.columns[0], *needed(head)}  # the first may say 'Total'
    kept = [k for k, name in enumerate(head.columns) if name in wanted]
    positions = [head.positions[k] for k in kept]
    body = even_rows(source.name, text, separator, grid.shape[1], start=cut, only=positions)
    if body is None:
        return None
    body = body.set_axis([head.columns[k] for k in kept], axis="columns")
    body = body.set_axis(np.arange(len(body)) + HEAD_LINES + 1)
    if (blank := blank_rows(body)).any():
        empty_line = re.compile(rb'\n(?!\Z)[ "\r%s]*(?=\n|\Z)' % re.escape(separator.encode()))
        if len(empty_line.findall(text, cut - 1)) != blank.sum():
            return None
        body = body[~blank]
    header = tuple(head.header[k] for k in kept)
    cells = pd.concat([head.cells.iloc[:, kept], body])
    return replace(head, cells=cells, header=header, head=head.cells)
