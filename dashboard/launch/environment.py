"""A private Python environment for a checkout, made with the standard library alone.

An old Python must get as far as the message below, so this file keeps to Python 3.6's syntax.
"""

import ast
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"This needs Python 3.11 or later, and {sys.executable} is {sys.version.split()[0]}. "
        "Install Python 3.11, 3.12 or 3.13, and run the command with that."
    )

from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]
TESTED_VERSIONS = Path("dashboard", "launch", "tested-versions.txt")

# pip's settings that uv has too. With any other that could matter, pip does the install itself.
_UV_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "constraint": "UV_CONSTRAINT",
    "cert": "SSL_CERT_FILE",
}
_HARMLESS = {
    *("break-system-packages", "config-file", "default-timeout", "disable-pip-version-check"),
    *("progress-bar", "quiet", "require-virtualenv", "retries", "root-user-action", "timeout"),
}


def prepare(
    name: str, *, extras: Sequence[str] = (), precompile: bool = False, root: Path = ROOT
) -> Path:
    """The Python of an environment with the project and the tested versions, made if need be."""
    folder = root / ".venvs" / f"{name}-{sys.version_info.major}.{sys.version_info.minor}"
    requirement = f"{root}[{','.join(extras)}]" if extras else str(root)
    recipe = (root / "pyproject.toml").read_bytes() + os.fsencode(requirement + sys.base_prefix)
    pins = None if os.environ.get("EMSCORE_UNTESTED_VERSIONS") else root / TESTED_VERSIONS
    wanted = hashlib.sha256(recipe + (pins.read_bytes() if pins else b"")).hexdigest()
    # Written last, so an install that was cut short is started again from nothing.
    stamp, python = folder / "installed", python_in(folder)
    try:
        with _alone(folder):
            if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
                say(f"Installing into {folder}. This happens once, and can take a few minutes.")
                stamp.unlink(missing_ok=True)
                install(create(folder), "--editable", requirement, pins=pins, precompile=precompile)
                stamp.write_text(wanted)
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the command again to finish installing.")
    except OSError as error:
        sys.exit(f"Cannot make {folder}: {error}. Use a copy of the project that you can write to.")
    return python


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def create(folder: Path) -> Path:
    """An empty environment, in place of whatever was there."""
    if folder.exists():
        shutil.rmtree(folder)
    made = subprocess.run([sys.executable, "-m", "venv", folder], capture_output=True, text=True)
    if made.returncode:
        sys.exit(
            f"{made.stdout}{made.stderr}\nPython could not make an environment with its venv "
            "module. On Debian and Ubuntu that is a separate package: sudo apt install "
            f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        )
    return python_in(folder)


def install(
    python: Path, *arguments: str, pins: "Path | None" = None, precompile: bool = False
) -> None:
    """With uv, which is much faster, where it can follow pip's settings; otherwise with pip.

    `pins` is a constraints file that holds beside the user's own. pip always precompiles.
    """
    pip = [str(python), "-m", "pip", "--disable-pip-version-check"]
    listed = subprocess.run([*pip, "config", "list"], capture_output=True, text=True)
    variables = None if listed.returncode else uv_variables(listed.stdout)
    pip += ["install", "--constraint", str(pins)] if pins else ["install"]
    if variables is not None and _succeeds([*pip, "-qq", "--only-binary=:all:", "uv"]):
        uv = [str(python), "-m", "uv", "pip", "install", "--quiet", "--python", str(python)]
        if precompile or sys.dont_write_bytecode:  # or every start would compile the libraries anew
            uv.append("--compile-bytecode")
        variables = {**os.environ, **variables}
        if pins:  # uv's flag would replace the user's constraints, and a space would split a path
            variables["UV_CONSTRAINT"] = (
                f"{variables.get('UV_CONSTRAINT', '')} {pins.as_uri()}".strip()
            )
        if _succeeds([*uv, *arguments], variables):
            return
        say("uv could not install the packages. Trying pip.")
    if not _succeeds([*pip, *arguments]):
        sys.exit(
            "The packages could not be installed; pip's reason is above. Check the internet "
            "connection and pip's settings, then run the command again. If the tested version of "
            "a package cannot be had here, set EMSCORE_UNTESTED_VERSIONS=1 to allow others."
        )


def uv_variables(pip_config: str) -> "dict[str, str] | None":
    """The output of `pip config list` in uv's terms, or None if uv cannot follow all of it."""
    settings = {}
    for section in ("global.", "install.", ":env:."):  # each overrides the one before
        for line in pip_config.splitlines():
            if line.startswith(section):
                name, _, value = line.removeprefix(section).partition("=")
                settings[name] = str(ast.literal_eval(value))
    if set(settings) - set(_UV_VARIABLES) - _HARMLESS:
        return None
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match"}  # pip's way: the best of all indexes
    for name in settings.keys() & _UV_VARIABLES.keys():
        parts = [settings[name]] if name == "cert" else settings[name].split()
        variables[_UV_VARIABLES[name]] = ("," if name == "find-links" else " ").join(parts)
    return variables


def hand_over(python: Path, *arguments: str) -> NoReturn:
    """Become that Python, with its commands first on the PATH."""
    os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", os.defpath)])
    command = [str(python), *arguments]
    if os.name != "nt":
        os.execv(python, command)
    try:  # Windows cannot replace a process
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _succeeds(command: list[str], variables: "dict[str, str] | None" = None) -> bool:
    return subprocess.call(command, env=variables, stdout=sys.stderr) == 0


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """Wait for any other install. SQLite's lock works everywhere, and ends with its process."""
    import sqlite3

    folder.parent.mkdir(exist_ok=True)
    path = folder.with_name(f"{folder.name}.lock")
    path.touch()
    with closing(sqlite3.connect(path, timeout=1)) as lock:
        waiting = False
        while True:
            try:
                lock.execute("BEGIN EXCLUSIVE")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    break  # a file system without locks
                if not waiting:
                    say("Waiting for another command to finish installing.")
                waiting = True
        yield
