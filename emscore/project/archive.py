"""A project as one file: a zip of project.json and the parts that it refers to."""

import io
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from emscore.disk import saving
from emscore.errors import InputError
from emscore.project.project import Project
from emscore.project.reading import FAULTS, ForeignError, Reader
from emscore.project.schema import NewerError
from emscore.project.writing import Writer

SUFFIX = ".emsproj"
MAX_UNPACKED_BYTES = 4_000_000_000
MAX_JSON_BYTES = 200_000_000  # it takes many times its size once it is parsed
MAX_PARTS = 50_000
_MAIN = "project.json"
_ZIP_FAULTS = (BadZipFile, EOFError, NotImplementedError, OSError, zlib.error)


def save_project(project: Project, path: str | Path) -> None:
    """Write a project as one file, which every later release opens.

    Args:
        project: What to save.
        path: By custom it ends in `.emsproj`. A failure leaves any old file as it was.

    Raises:
        InputError: The file cannot be written, would unpack to over 4,000 MB, or a setting holds
            something that cannot be stored.
    """
    with saving(path) as file:
        _write(project, file)


def project_bytes(project: Project) -> bytes:
    content = io.BytesIO()
    _write(project, content)
    return content.getvalue()


def load_project(path: str | Path) -> Project:
    """Open a project that this release or an earlier one saved.

    Args:
        path: Its file.

    Returns:
        The project. Figures with every vehicle free are worked out afresh; those of a stress test
        are as they were saved.

    Raises:
        InputError: It cannot be read, or is damaged, too large, not a project or from a newer
            release. The message says which.
    """
    path = Path(path).expanduser()
    try:
        with path.open("rb") as file:
            return read_project(file, path.name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def read_project(file: BinaryIO, name: str) -> Project:
    """`name` is what messages call the file."""
    try:
        with _opened(file) as archive:
            if not (excess := _excess({it.filename: it.file_size for it in archive.infolist()})):
                return _read(archive)
    except ForeignError as error:
        raise InputError(
            f"{name} is not a project file. Choose one that this program saved, which ends in "
            f"{SUFFIX}. Tables and layers are loaded as a region's files instead."
        ) from error
    except NewerError as error:
        raise InputError(
            f"{name} was saved by a newer release: it has {error}, which this one does not know. "
            "Update emscore to open it."
        ) from error
    except (*FAULTS, *_ZIP_FAULTS) as error:
        # Our own checks raise these two, in words; the libraries' reasons would help nobody.
        said = type(error) is ValueError or isinstance(error, InputError)
        reason = f" ({str(error).rstrip('.'):.200})" if said else ""
        raise InputError(
            f"{name} is damaged{reason}. Copy or download it again, or use an earlier copy."
        ) from error
    raise InputError(f"{name} is too large to open: it has {excess}.")


def _write(project: Project, file: BinaryIO) -> None:
    sizes: dict[str, int] = {}
    with ZipFile(file, "w") as archive:

        def put(name: str, content: bytes) -> None:
            if name in sizes:
                return
            sizes[name] = len(content)
            if excess := _excess(sizes):
                raise InputError(
                    f"The project is too large to save: it has {excess}. Keep fewer scenarios: "
                    "each travel setting brings its own table of times."
                )
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED, compresslevel=1)

        put(_MAIN, Writer(lambda name, content: put(f"parts/{name}", content)).document(project))


def _opened(file: BinaryIO) -> ZipFile:
    file.seek(0)
    start = file.read(4)
    if not start:
        raise ValueError("it is empty")
    try:
        return ZipFile(file)
    except BadZipFile:
        if not b"PK\x03\x04".startswith(start):
            raise ForeignError from None
        raise ValueError("its end is missing, as when a copy is cut short") from None


def _read(archive: ZipFile) -> Project:
    def member(name: str) -> bytes:
        if name not in archive.NameToInfo:
            raise ValueError("a part is missing")
        info = archive.getinfo(name)
        if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or info.flag_bits & 1:
            raise ValueError("it has been packed again, with a password or by another method")
        with archive.open(info) as stream:
            return stream.read(info.file_size)  # never more than was declared and checked

    if not any(name == _MAIN or name.startswith("parts/") for name in archive.namelist()):
        raise ForeignError
    project = Reader(lambda name: member(f"parts/{name}")).document(member(_MAIN))
    if not isinstance(project, Project):
        raise ForeignError
    return project


def _excess(sizes: Mapping[str, int]) -> str | None:
    if len(sizes) > MAX_PARTS:
        return f"more than {MAX_PARTS:,} parts"
    if sum(sizes.values()) > MAX_UNPACKED_BYTES:
        return f"more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB once unpacked"
    if sum(size for name, size in sizes.items() if name.endswith(".json")) > MAX_JSON_BYTES:
        return f"more than {MAX_JSON_BYTES / 1e6:,.0f} MB of names, notes and results"
    return None
