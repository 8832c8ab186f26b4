"""Shapefiles, GeoPackages and Parquet.

GDAL picks a driver by a file's first bytes, and some drivers open other files or the network. So
it only ever sees a private copy of a file that starts as a shapefile or a GeoPackage does.
"""

import io
import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from emscore.errors import InputError
from emscore.files.formats.encodings import narrow_encoding
from emscore.files.formats.source import Source
from emscore.files.table.input_table import InputTable
from emscore.roads.crs_text import check_crs_text
from emscore.text import listing

_UNSTATED_CODE_PAGES = (0, 0x57)  # in a .dbf header; 0x57 is "whatever this computer uses"
_DAMAGED = "It may be damaged; export it again."


def read_shapefile(source: Source) -> InputTable:
    import pyogrio

    if lacking := [suffix for suffix in (".shx", ".dbf") if suffix not in source.sidecars]:
        raise InputError(
            f"{source.name} comes without its {listing(lacking)}. A shapefile is several files: "
            "zip the .shp, .shx, .dbf and .prj together."
        )
    check_crs_text(source.name, source.sidecars.get(".prj", b"").decode("latin-1"))
    with source.parsing(f"a shapefile. {_DAMAGED}"), TemporaryDirectory() as folder:
        path = Path(folder, "layer.shp")
        for suffix, data in {**source.sidecars, ".shp": source.data}.items():
            path.with_suffix(suffix).write_bytes(data)
        return _table(source, pyogrio.read_dataframe(path, encoding=_dbf_encoding(source)))


def _dbf_encoding(source: Source) -> str | None:
    dbf = source.sidecars[".dbf"]
    if ".cpg" in source.sidecars or dbf[29] not in _UNSTATED_CODE_PAGES:
        return None
    start, length = (int.from_bytes(dbf[at : at + 2], "little") for at in (8, 10))
    records = (dbf[at : at + length] for at in range(start, len(dbf), length))
    return narrow_encoding(source, b"\n".join(records))


def read_geopackage(source: Source) -> InputTable:
    import pyogrio

    with source.parsing(f"a GeoPackage. {_DAMAGED}"), TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        path.write_bytes(source.data)
        layer = source.choose(_stored_layers(source, path), "layer")
        frame = pyogrio.read_dataframe(path, layer=layer, fid_as_index=True)
        # A column called id often serves as the primary key, which GDAL does not list as a field.
        primary = pyogrio.read_info(path, layer=layer)["fid_column"]
        if primary and primary != "fid" and primary not in frame:
            frame[primary] = frame.index
        return _table(source, frame, rows=frame.index if primary == "fid" else None)


def _stored_layers(source: Source, path: Path) -> list[str]:
    """The layers that are plain tables. A view or a virtual table could draw on other files."""
    with closing(sqlite3.connect(path)) as database:
        tables = dict(database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'"))
        virtual = database.execute(
            "SELECT sql FROM sqlite_master WHERE type='table' AND rootpage=0"
        )
        index = r"""CREATE VIRTUAL TABLE ("[^"]+"|'[^']+'|\w+) USING rtree ?\([\w\s,"]*\)"""
        plain = all(re.fullmatch(index, sql, re.IGNORECASE) for (sql,) in virtual)
        if not plain or not {"gpkg_contents", "gpkg_spatial_ref_sys"} <= tables.keys():
            raise InputError(
                f"{source.name} is not a plain GeoPackage: it lacks a list of layers, or has "
                "virtual tables. Export the layer to a new GeoPackage."
            )
        for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            cells = (it.decode("latin-1") if isinstance(it, bytes) else str(it) for it in row)
            check_crs_text(source.name, " ".join(cells))
        listed = database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        return [name for (name,) in listed if name in tables and name != "layer_styles"]


def read_parquet(source: Source) -> InputTable:
    import geopandas
    import pyarrow.parquet

    from emscore.files.formats.parquet_checks import check_links, check_size

    with source.parsing(f"a Parquet file. {_DAMAGED}"):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data))
        check_links(source, file)
        check_size(source, file)
        if b"geo" in (file.schema_arrow.metadata or {}):
            frame = geopandas.read_parquet(io.BytesIO(source.data))
        else:
            frame = file.read().to_pandas(integer_object_nulls=True)
        if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
            frame = frame.reset_index(allow_duplicates=True)
        return _table(source, frame)


def _table(source: Source, frame: pd.DataFrame, rows: pd.Index | None = None) -> InputTable:
    geometry = getattr(frame, "active_geometry_name", None)
    cells = pd.DataFrame(frame.drop(columns=geometry) if geometry else frame)
    cells.index = np.arange(1, len(cells) + 1) if rows is None else rows
    table = source.table(cells, cells.columns, row_word="feature" if geometry else "row")
    if not geometry or frame.geometry.isna().all():
        return table
    return replace(table, shapes=np.array(frame.geometry, dtype=object), crs=frame.crs)
