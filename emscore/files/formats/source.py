"""A file's bytes, out of any archive, and the choice of one sheet or layer in it."""

import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from emscore.errors import EmsError, InputError
from emscore.files.limits import check_bytes
from emscore.files.table.input_table import InputTable, Reading, clean, distinct_names
from emscore.messages import PART, named
from emscore.text import listing

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_LAYER_SUFFIXES = (".shp", ".gpkg", ".geojson", ".topojson", ".kml", ".parquet")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BLOCK_BYTES = 1 << 22


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str
    data: bytes
    reading: Reading
    purpose: str  # "zones", "sites", ...: a sheet or layer of this name is the one to read
    part: str | None = None  # what followed '#' in the path
    sidecars: Mapping[str, bytes] = field(default_factory=dict)  # of a shapefile, by suffix

    def named_part(self, names: Sequence[str]) -> str | None:
        """The sheet or layer that the user named, or else the one named for the purpose."""
        if len(names) > 1:
            self.reading.parts.setdefault(self.purpose, list(names))
        wanted = self.part or self.purpose
        for name in sorted(names, key=lambda name: name != wanted):
            if wanted.casefold() in (name.casefold(), PurePosixPath(name).stem.casefold()):
                self.reading.part_read.setdefault(self.purpose, name)
                return name
        if self.part:
            raise InputError(
                f"{self.name} has no part called {self.part!r}. It has {listing(map(repr, names))}."
            )
        return None

    def choose(self, names: Sequence[str], noun: str) -> str:
        if not names:
            raise InputError(f"{self.name} has no {noun} with data in it. Check the file.")
        if (name := self.named_part(names)) is not None or len(names) == 1:
            return name or names[0]
        choice = f"{self.name} has several {noun}s: {listing(map(repr, names))}."
        how = named(f"{PART}={self.name}#{names[-1]}")
        if self.purpose != "boundary":
            raise InputError(f"{choice} Name the one with the {self.purpose} {how}.")
        self.reading.warn(f"{choice} The first is the boundary; name another {how}.")
        self.reading.part_read.setdefault(self.purpose, names[0])
        return names[0]

    def table(self, cells: pd.DataFrame, header: Iterable[object], **details: Any) -> InputTable:
        """`header` has the columns' names as written, and `details` the table's other fields."""
        names = tuple(map(clean, header))
        cells = cells.set_axis(distinct_names(names), axis="columns")
        return InputTable(
            name=self.name, cells=cells, reading=self.reading, header=names, **details
        )

    @contextmanager
    def parsing(self, failure: str) -> Iterator[None]:
        """For a library's parser, which raises whatever the damage happens to cause."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles, heights and the order of rings
                yield
        except EmsError:
            raise
        except Exception as error:
            raise InputError(f"{self.name} cannot be read as {failure}") from error


def split_part(path: str | Path) -> tuple[Path, str | None]:
    """'city.gpkg#zones' as the file and the part, unless a file has that very name."""
    text = str(path)
    for cut in () if Path(path).exists() else reversed(range(len(text))):
        if text[cut] == "#" and Path(text[:cut]).is_file():
            return Path(text[:cut]), text[cut + 1 :]
    return Path(path), None


def open_source(path: str | Path, purpose: str, reading: Reading) -> Source:
    file, part = split_part(path)
    source = Source(name=file.name, data=_read(file), reading=reading, purpose=purpose, part=part)
    try:
        if source.data.startswith(b"\x1f\x8b"):
            source = replace(source, data=_gunzipped(source))
        if source.data.startswith(b"PK\x03\x04"):
            return _unzipped(source)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(
            f"{source.name} cannot be unpacked: it is damaged or has a password. Save it again."
        ) from error
    if source.data.startswith(SHAPEFILE_MARK):
        beside = [other for other in file.parent.iterdir() if other.stem == file.stem]
        found = {p.suffix.lower(): _read(p) for p in beside if p.suffix.lower() in SIDECARS}
        return replace(source, sidecars=found)
    return source


def _read(file: Path) -> bytes:
    try:
        if not file.is_file():
            raise InputError(f"There is no file {file}. Check its name and folder.")
        check_bytes(file.name, file.stat().st_size)
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{file} cannot be opened: {error.strerror}.") from error


def _gunzipped(source: Source) -> bytes:
    # A gzip file does not state its size reliably, so measure it before keeping any of it.
    with gzip.open(io.BytesIO(source.data)) as stream:
        while stream.read(_BLOCK_BYTES):
            check_bytes(source.name, stream.tell(), packed=True)
    return gzip.decompress(source.data)


def _unzipped(source: Source) -> Source:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        # zipfile never returns more than a member's stated size.
        check_bytes(source.name, sum(item.file_size for item in archive.infolist()), packed=True)
        if _WORKBOOK_MEMBERS & set(archive.namelist()):
            return source
        members = {
            name: PurePosixPath(name.lower())
            for name in archive.namelist()
            if not PurePosixPath(name).name.startswith(".")  # macOS adds hidden twins
        }
        usable = [name for name, path in members.items() if path.suffix in _LAYER_SUFFIXES]
        if source.part or not usable:
            usable += [name for name, path in members.items() if path.suffix in _TABLE_SUFFIXES]
        if not usable:
            raise InputError(
                f"{source.name} holds no shapefile, map layer or table, only "
                f"{listing(members) or 'hidden files'}. Zip the data itself."
            )
        chosen = source.choose(usable, "file")

        def unpack(name: str) -> bytes:
            with archive.open(name) as stream:
                return stream.read(archive.getinfo(name).file_size)

        sidecars = {
            path.suffix: unpack(name)
            for name, path in members.items()
            if path.suffix in SIDECARS and path == members[chosen].with_suffix(path.suffix)
        }
        inner = replace(source, data=unpack(chosen), part=None, sidecars=sidecars)
    if chosen.lower().endswith(".xlsx"):
        with zipfile.ZipFile(io.BytesIO(inner.data)) as book:
            check_bytes(source.name, sum(item.file_size for item in book.infolist()), packed=True)
    return inner
