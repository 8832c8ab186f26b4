"""Finished runs on the disk: a small zip file each, in the project files' format, never pickle."""

import os
import zlib
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from platformdirs import user_cache_path

from emscore.disk import replacing, unwritable
from emscore.errors import InputError
from emscore.messages import marked
from emscore.plan import Result
from emscore.project.reading import FAULTS, Reader
from emscore.project.writing import Writer
from emscore.region import Note, Region
from emscore.text import counted

_DOCUMENT = "run.json"
_MOST_BYTES = 500_000_000


def folder_for(keep: str | Path | bool) -> Path:
    """The user's cache, or a folder that was named, which must be usable."""
    if isinstance(keep, bool):
        return Path(os.environ.get("EMSCORE_CACHE_DIR") or user_cache_path("emscore")) / "sweeps"
    folder = Path(keep).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from error
    return folder


def _digest(content: object) -> str:
    """The document names the program's version, and each array by its checksum."""
    return sha256(Writer(lambda name, part: None).document(content)).hexdigest()


class KeptRuns:
    """One region's runs, by their settings. Trouble with the disk costs a note, never a result."""

    def __init__(self, folder: Path, region: Region) -> None:
        self._folder, self._region = folder, _digest(region)
        self._damaged = 0
        self._unsaved: list[str] = []

    def get(self, settings: Mapping[str, Any]) -> Result | None:
        path = self._path(settings)
        try:
            with ZipFile(path) as archive:
                if sum(it.file_size for it in archive.infolist()) > _MOST_BYTES:
                    raise ValueError("too large for a run")
                key, result = Reader(archive.read).document(archive.read(_DOCUMENT))
            if key == path.stem and isinstance(result, Result):
                return result
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (*FAULTS, OSError, EOFError, RuntimeError, BadZipFile, zlib.error):
            pass
        self._damaged += 1
        return None

    def put(self, settings: Mapping[str, Any], result: Result) -> None:
        path = self._path(settings)
        parts: dict[str, bytes] = {}
        try:
            parts[_DOCUMENT] = Writer(parts.__setitem__).document((path.stem, result))
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
                for name, content in parts.items():
                    archive.writestr(name, content)
        except (OSError, InputError) as error:
            self._unsaved.append(getattr(error, "strerror", None) or marked(error).rstrip("."))

    @property
    def notes(self) -> list[Note]:
        notes = []
        if self._damaged:
            notes.append(Note(f"Passed over {counted(self._damaged, 'kept run')} as unreadable."))
        if self._unsaved:
            text = f"{counted(len(self._unsaved), 'run')} could not be kept for next time"
            notes.append(Note(f"{text}: {self._unsaved[0]}.", warning=True))
        return notes

    def _path(self, settings: Mapping[str, Any]) -> Path:
        return self._folder / f"{_digest((self._region, dict(sorted(settings.items()))))}.run"
