"""A temporary folder for this server's uploads, and clearing those that a killed server left.

A server holds a lock on a file in its folder. The system lifts the lock when the process ends,
however it ends, so a folder whose lock can be had belongs to nobody.
"""

import atexit
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

_PREFIX, _LOCK, _MARK = "emscore-uploads-", "in-use", b"emscore"


def upload_folder() -> Path:
    """Only this user can read it."""
    if not (_claim()[0] / _LOCK).exists():  # the system clears old temporary files too
        _claim.cache_clear()
    return _claim()[0]


@cache
def clear_abandoned_uploads() -> None:
    """Once in a process. A link, and a folder without our mark, are never touched."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # it is in use, or another user's
            if not folder.is_symlink() and _is_abandoned(folder):
                _remove(folder)


@cache
def _claim() -> tuple[Path, BinaryIO]:
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    file = (folder / _LOCK).open("wb", buffering=0)
    with suppress(OSError):  # where nothing can be locked, it stays unmarked and is never cleared
        _lock(file)
        file.write(_MARK)
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    atexit.register(file.close)
    return folder, file


def _is_abandoned(folder: Path) -> bool:
    with (folder / _LOCK).open("r+b", buffering=0) as file:
        if file.read(len(_MARK) + 1) != _MARK:  # its server may be about to lock it
            return False
        file.seek(0)
        _lock(file)
    return True


def _remove(folder: Path) -> None:
    """The mark goes last, so that an attempt that is cut short is made again."""
    for upload in filter(Path.is_dir, folder.iterdir()):
        shutil.rmtree(upload)
    shutil.rmtree(folder)


def _lock(file: BinaryIO) -> None:
    """Raises OSError where it is locked already."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
