"""What a Parquet file must pass before it is read whole."""

import io
import json
import re
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from emscore.errors import InputError
from emscore.files.formats.source import Source
from emscore.files.limits import check_bytes, check_cells
from emscore.roads.crs_text import check_crs_text

_WIDTHS = {"BOOLEAN": 1, "INT32": 4, "FLOAT": 4, "BYTE_ARRAY": 4}  # the others take 8 bytes


def check_links(source: Source, file: pq.ParquetFile) -> None:
    stated = file.schema_arrow.metadata or {}
    for column in json.loads(stated.get(b"geo", "{}")).get("columns", {}).values():
        crs = column.get("crs")
        check_crs_text(source.name, crs if isinstance(crs, str) else json.dumps(crs))
    # pandas takes what follows 'dateutil/' in a time zone's name as a path.
    types = f"{file.schema_arrow.types} {file.schema_arrow.pandas_metadata}"
    if re.search(r"dateutil/(?![A-Za-z][\w/+-]*[\]'\"])", types):
        raise InputError(
            f"{source.name}: a time zone refers to another file, which is not opened. "
            "Save the times in UTC, or without a zone."
        )


def check_size(source: Source, file: pq.ParquetFile) -> None:
    """The size that the file states counts a repeated value once, so count it each time."""
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    chunks = [(k, group.column(k)) for group in groups for k in range(group.num_columns)]
    check_cells(source.name, sum(chunk.num_values for _, chunk in chunks))
    check_bytes(source.name, sum(it.total_uncompressed_size for _, it in chunks), packed=True)
    size = sum(
        it.num_values * (file.schema.column(k).length or _WIDTHS.get(it.physical_type, 8))
        for k, it in chunks
    )
    check_bytes(source.name, size, packed=True)
    texts = {it.path_in_schema for _, it in chunks if it.physical_type == "BYTE_ARRAY"}
    # These cannot be read as a dictionary. They are rare, so small batches will do.
    deltas = {it.path_in_schema for _, it in chunks if "BYTE_ARRAY" in " ".join(it.encodings)}
    compact = pq.ParquetFile(io.BytesIO(source.data), read_dictionary=list(texts - deltas))
    for paths, rows in ((texts - deltas, 1 << 20), (deltas, 256)):
        for batch in compact.iter_batches(rows, columns=list(paths)) if paths else ():
            size += sum(length for column in batch.columns for length in _text_bytes(column))
            check_bytes(source.name, size, packed=True)


def _text_bytes(values: pa.Array) -> Iterator[int]:
    if isinstance(values, pa.ExtensionArray):
        yield from _text_bytes(values.storage)
    elif isinstance(values, pa.DictionaryArray):
        yield pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0
    elif isinstance(values, pa.StructArray):
        for field in values.flatten():
            yield from _text_bytes(field)
    elif pa.types.is_nested(values.type):
        yield from _text_bytes(values.values)
    else:
        yield values.nbytes
