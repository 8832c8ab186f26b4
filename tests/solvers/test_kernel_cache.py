"""A kernel is cached, but never runs stale, and needs no folder that it can write to."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

HEAD = "from emscore.solvers.compiled import inner, kernel\n"
FILES = {
    "__init__": "",
    "rates": "RATE = 2\n",
    "parts": HEAD + "from toy.rates import RATE\n@inner\ndef part(x):\n    return RATE * x\n",
    "whole": HEAD + "from toy.parts import part\n@kernel\ndef whole(x):\n    return part(x) + 1\n",
}


@pytest.fixture
def toy(tmp_path):
    (folder := tmp_path / "toy").mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run(toy, **environment):
    """The kernel's answer, and whether it came from the cache."""
    script = "from toy.whole import whole; print(whole(10), len(whole.stats.cache_hits))"
    settings = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": ""} | environment
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(command, cwd=toy.parent, env=settings, text=True).split()


def test_a_change_two_files_away_is_compiled_in(toy):
    assert (run(toy), run(toy)) == (["21", "0"], ["21", "1"])
    (toy / "rates.py").write_text("RATE = 3\n")
    assert run(toy) == ["31", "0"]
    assert len(list((toy / "__pycache__").iterdir())) == 1


def test_an_install_that_cannot_be_written_to_still_runs(toy):
    (blocked := toy / "__pycache__").touch()  # a file, since root may write to any folder
    assert run(toy, XDG_CACHE_HOME=str(blocked)) == ["21", "0"]
    assert run(toy, XDG_CACHE_HOME=str(toy.parent / "caches")) == ["21", "0"]
    assert list((toy.parent / "caches").rglob("*.nbc"))
