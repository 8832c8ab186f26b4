"""Where a module's compiled kernels are kept: in a folder named after all that went into them.

Numba notices a change only in a kernel's own file, but compiles in the functions, constants and
tuples that it imports.
"""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile

_IMPORT = re.compile(r"^(?:from|import) ([\w.]+)", re.MULTILINE)


@cache
def folder_for(module: str) -> Path | None:
    """Beside the source or, where that is read-only, among the user's caches. Else None."""
    sources = sorted(_compiled_in(module, set()))
    digest = sha256(b"".join(it.read_bytes() for it in sources)).hexdigest()[:16]
    for home in _homes(_source(module)):
        folder = home / f"{module}-{digest}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            if home.name == "__pycache__":  # the other homes may serve other installs too
                for stale in set(home.glob(f"{module}-*")) - {folder}:
                    shutil.rmtree(stale, ignore_errors=True)
            return folder
    return None


def _compiled_in(module: str, seen: set[Path]) -> set[Path]:
    """Its file and those of its package that it imports, and so on through compiled modules."""
    seen.add(path := _source(module))
    text, package = path.read_text(encoding="utf-8"), module.partition(".")[0]
    imported = _IMPORT.findall(text)
    if "emscore.solvers.compiled" in imported:
        for name in imported:
            if name.partition(".")[0] == package and _source(name) not in seen:
                _compiled_in(name, seen)
    return seen


def _source(module: str) -> Path:
    return Path(sys.modules[module].__file__ or "")


def _homes(source: Path) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield source.parent / "__pycache__"
    with suppress(RuntimeError):  # a user without a home
        caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        yield Path(caches or Path.home() / ".cache") / "emscore" / "kernels"
