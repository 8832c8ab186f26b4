"""Any file as a table. Its content decides the format, whatever its name ends in."""

import re
from pathlib import Path

from emscore.errors import InputError
from emscore.files.formats.delimited import read_grid
from emscore.files.formats.encodings import as_utf8, with_unix_lines
from emscore.files.formats.find_table import table_in, without_total
from emscore.files.formats.gis_layers import read_geopackage, read_parquet, read_shapefile
from emscore.files.formats.json_layers import read_json
from emscore.files.formats.kml import read_kml
from emscore.files.formats.long_text import Needed, read_needed
from emscore.files.formats.source import SHAPEFILE_MARK, Source, open_source
from emscore.files.formats.workbooks import read_sheet
from emscore.files.table.input_table import InputTable, Reading

_LAYER_READERS = {
    SHAPEFILE_MARK: read_shapefile,
    b"SQLite format 3\x00": read_geopackage,
    b"PAR1\x15": read_parquet,
}
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON_START = re.compile(rb"\s*(```\w*\s*|//.*\n\s*)?(\{\s*[\"}]|\[\s*[{\]])")
_XML_START = re.compile(rb"\s*<[?!a-zA-Z]")


def read_table(
    path: str | Path,
    purpose: str,
    reading: Reading | None = None,
    *,
    keep_total: bool = False,
    needed: Needed | None = None,
) -> InputTable:
    """`purpose` is "zones", "sites", "matrix" and so on. A path may end in '#sheet or layer'.

    `needed` is shown the first rows of a long text file, and names the columns to read.
    """
    source = open_source(path, purpose, (reading or Reading()).for_file(purpose))
    table = _parse(source, needed).without_skipped()
    if not len(table):
        raise InputError(f"{table.name} has no rows of data. Check that it is the right file.")
    return table if keep_total else without_total(table)


def _parse(source: Source, needed: Needed | None) -> InputTable:
    for mark, reader in _LAYER_READERS.items():
        if source.data.startswith(mark):
            return reader(source)
    has_header = source.purpose.endswith("matrix")  # its site ids may well be numbers
    if source.data.startswith(_WORKBOOK_MARKS):
        return table_in(read_sheet(source), source, has_header=has_header)
    text = as_utf8(source)
    is_table = not (_JSON_START.match(text) or _XML_START.match(text))
    if needed and is_table and (table := read_needed(source, text, needed)) is not None:
        return table
    text = with_unix_lines(text)
    if _JSON_START.match(text):
        return read_json(source, text)
    if _XML_START.match(text):
        return read_kml(source, text)
    grid, separator = read_grid(source.name, text)
    return table_in(grid, source, separator=separator, has_header=has_header)
