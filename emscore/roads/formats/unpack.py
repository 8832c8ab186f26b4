"""Recognise a street file and take it out of its packing, within a size limit."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from emscore.errors import InputError
from emscore.run import Run
from emscore.text import listing

MOST_UNPACKED_BYTES = 2_000_000_000

_SUFFIXES = {".osm", ".pbf", ".graphml"}
_PACKED_SUFFIXES = {".zip", ".gz", ".bz2"}
_ZIP, _GZIP, _BZIP2 = b"PK", b"\x1f\x8b", b"BZ"
_HEAD_BYTES = 65_536
# RuntimeError is how ZipFile reports a password or a method that it lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, BadZipFile, zlib.error, lzma.LZMAError)


def is_street_file(path: Path) -> bool:
    """Whether the name, or failing that the content, is OpenStreetMap's or GraphML's."""
    name = Path(path.name.lower())
    packed = name.suffix in _PACKED_SUFFIXES
    if (name.with_suffix("") if packed else name).suffix in _SUFFIXES:
        return True
    if not packed and name.suffix not in (".xml", ""):
        return False
    try:
        with _opened(path) as stream:
            head = stream.read(_HEAD_BYTES)
    except (InputError, *_DAMAGE):
        return False
    return any(mark in head for mark in (b"<osm", b"<graphml", b"OSMHeader"))


def unpack(path: Path, folder: Path, run: Run) -> Path:
    """The file itself, or its content written into `folder` where it is packed."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    try:
        if _head(path)[:2] not in (_ZIP, _GZIP, _BZIP2):
            return path
        with _opened(path) as stream, (folder / "streets").open("wb") as plain:
            while block := stream.read(1 << 24):
                run.step(f"Unpacking {path.name}")
                if plain.tell() + len(block) > MOST_UNPACKED_BYTES:
                    raise InputError(
                        f"{path.name} unpacks to more than {MOST_UNPACKED_BYTES / 1e9:g} GB. "
                        "Use a smaller extract, or the .osm.pbf form."
                    )
                plain.write(block)
    except _DAMAGE as error:
        raise damaged(path.name, error) from error
    return folder / "streets"


def street_format(path: Path, *, name: str) -> str:
    """One of "osm", "pbf" and "graphml", going by the content."""
    head = _head(path)
    if not head.strip():
        raise InputError(f"{name} is empty. Download or export it again.")
    if b"OSMHeader" in head[:32]:
        return "pbf"
    root = _xml_root(head, name)
    if root not in ("osm", "graphml"):
        raise InputError(
            f"{name} holds neither OpenStreetMap data nor GraphML. "
            "Give a .osm, .osm.pbf or .graphml file."
        )
    return root


def damaged(name: str, error: Exception) -> InputError:
    return InputError(
        f"{name} is damaged or cannot be read ({error}). Download or export it again."
    )


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD_BYTES)


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes] | BufferedIOBase]:
    magic = _head(path)[:2]
    if magic == _ZIP:
        with ZipFile(path) as archive, archive.open(_member(archive, path.name)) as member:
            yield member
    elif magic in (_GZIP, _BZIP2):
        with gzip.GzipFile(path) if magic == _GZIP else bz2.BZ2File(path) as stream:
            yield stream
    else:
        with path.open("rb") as plain:
            yield plain


def _member(archive: ZipFile, name: str) -> str:
    # Names that start with a dot are the shadow files that macOS adds.
    files = [file for file in archive.namelist() if not PurePosixPath(file).name.startswith(".")]
    found = [file for file in files if PurePosixPath(file.lower()).suffix in _SUFFIXES]
    if len(found) > 1:
        raise InputError(f"{name} holds {listing(found)}. Zip only the one that has the roads.")
    if not found and len(files) != 1:
        raise InputError(f"{name} holds no .osm, .osm.pbf or .graphml file. Zip one of those.")
    return (found or files)[0]


def _xml_root(head: bytes, name: str) -> str | None:
    """The first element. Entities and outside files need a DOCTYPE before it, so refuse that."""
    elements: list[str] = []

    def refuse(*_: object) -> None:
        raise InputError(
            f"{name} has a DOCTYPE declaration, which street files do not need and which "
            "can pull in other files. Remove it, or export the file again."
        )

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, _: elements.append(tag)
    try:
        parser.Parse(head)
    except (expat.ExpatError, ValueError, LookupError) as error:
        if elements:
            raise damaged(name, error) from error
    return elements[0] if elements else None
