"""Named values in a folder, in the project format, for work that is saved as it goes.

Each value has a small file of its own and they share their parts. So a change costs only what is
new in it, and two programs that add values to one folder leave each other's alone.
"""

import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from emscore.disk import replacing
from emscore.project.reading import FAULTS, PART_NAME, Reader, is_intact
from emscore.project.schema import NewerError
from emscore.project.writing import Writer

SET_ASIDE = "set-aside"
# Another program may have written a part, and be about to write the value that refers to it.
GRACE_SECONDS = 600
_MENTION = re.compile(f'"name": "({PART_NAME.pattern})"'.encode())


class Folder:
    """For one thread at a time. Names are the program's own, never a user's text."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._parts = path / "parts"
        self._writer = Writer(self._put)

    def write(self, name: str, value: object) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._parts.mkdir(exist_ok=True)
        document = self._writer.document(value)
        if not all((self._parts / part).exists() for part in self._needed_by(document)):
            self._writer.written.clear()  # parts have been deleted since they were written
            document = self._writer.document(value)
        file = self.path / f"{name}.json"
        replaced = self._needed_by(*_contents([file])) - self._needed_by(document)
        with replacing(file) as partial_file:
            partial_file.write(_sealed(document))
        if replaced:
            self._tidy(replaced)

    def read(self, kinds: dict[str, type]) -> tuple[dict[str, Any], list[str]]:
        """The values in the order of their names, and why any others have been set aside.

        `kinds` gives the type of value for each start of a name. Other files are left alone.
        """
        reader, values, reasons = Reader(self._get), {}, []
        for start, kind in kinds.items():
            for file in sorted(self.path.glob(f"{start}*.json")):
                try:
                    value = reader.document(_unsealed(file.read_bytes()))
                    if not isinstance(value, kind):
                        raise TypeError(file.name)
                    values[file.stem] = value
                except (*FAULTS, FileNotFoundError) as error:
                    newer = isinstance(error, NewerError)
                    reasons.append("saved by a newer release" if newer else "damaged")
                    self._set_aside(file)
        return values, reasons

    def delete(self, name: str) -> None:
        file = self.path / f"{name}.json"
        its_parts = self._needed_by(*_contents([file]))
        file.unlink(missing_ok=True)
        self._tidy(its_parts)

    def erase(self) -> None:
        with suppress(FileNotFoundError):
            shutil.rmtree(self.path)

    def _tidy(self, released: set[str]) -> None:
        """Delete the released and the stray parts that no value needs, not even one set aside."""
        files = [*self.path.glob("*.json"), *self.path.glob(f"{SET_ASIDE}/*.json")]
        needed = self._needed_by(*_contents(files))
        for part in self._parts.glob("*"):
            with suppress(FileNotFoundError):
                is_old = time.time() - part.stat().st_mtime > GRACE_SECONDS
                if part.name not in needed and (is_old or part.name in released):
                    part.unlink()

    def _needed_by(self, *documents: bytes) -> set[str]:
        needed: set[str] = set()
        while documents:
            found = {it.decode() for text in documents for it in _MENTION.findall(text)} - needed
            needed |= found
            documents = (*_contents([self._parts / it for it in found if it.endswith(".json")]),)
        return needed

    def _put(self, name: str, content: bytes) -> None:
        part = self._parts / name
        if part.exists():
            part.touch()
        else:
            with replacing(part) as file:
                file.write(content)

    def _get(self, name: str) -> bytes:
        content = (self._parts / name).read_bytes()
        if not is_intact(name, content):
            self._set_aside(self._parts / name)  # or a sound copy would never be written again
        return content

    def _set_aside(self, file: Path) -> None:
        (self.path / SET_ASIDE).mkdir(exist_ok=True)
        with suppress(FileNotFoundError):
            file.rename(self.path / SET_ASIDE / f"{file.stem}.{secrets.token_hex(4)}{file.suffix}")


def _contents(files: list[Path]) -> Iterator[bytes]:
    for file in files:
        with suppress(FileNotFoundError):
            yield file.read_bytes()


def _sealed(document: bytes) -> bytes:
    """A zip has checksums of its own; a loose file needs one."""
    checksum = sha256(document).hexdigest().encode()
    return b'{"sha256": "%s", "document":\n%s}' % (checksum, document)


def _unsealed(content: bytes) -> bytes:
    document = content.partition(b"\n")[2][:-1]
    if _sealed(document) != content:
        raise ValueError("the file does not match its checksum")
    return document
