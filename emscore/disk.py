"""Files that are replaced whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from emscore.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file to write to, which takes the file's place once it is complete and on the disk."""
    target = path.expanduser().resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with partial.open("wb") as file:
            with suppress(FileNotFoundError):
                partial.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()


@contextmanager
def saving(path: str | Path) -> Iterator[BinaryIO]:
    """`replacing`, for a file that the user has named: a failure tells them what to check."""
    try:
        with replacing(Path(path)) as file:
            yield file
    except OSError as error:
        raise unwritable(path, error) from error


def unwritable(path: str | Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write {path}: {error.strerror or error}. Check that its folder exists, that "
        "you may write there, and that no other program has the file open."
    )
