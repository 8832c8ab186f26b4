"""Uploads hold single calls, and must not outlast a server that was killed."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

HEAD = "from dashboard.launch.upload_folder import *\n"
UPLOAD = """(folder := upload_folder() / "one").mkdir()
(folder / "log.csv").write_text("a call")
print(folder / "log.csv", flush=True)
input()"""


def test_only_the_folders_of_dead_servers_are_cleared(tmp_path):
    def server(script):
        env = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(tmp_path))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", HEAD + script], cwd=ROOT, env=env, **pipes)

    foreign = tmp_path / "emscore-uploads-of-someone" / "notes.txt"
    foreign.parent.mkdir()
    foreign.write_text("not ours")
    with server(UPLOAD) as killed, server(UPLOAD) as running:
        left, in_use = (Path(it.stdout.readline().strip()) for it in (killed, running))
        killed.kill()
        killed.wait()
        assert left.exists()
        with server("clear_abandoned_uploads()") as starting:
            assert starting.wait() == 0
        assert not left.parent.parent.exists()
        assert in_use.exists()
        running.communicate("\n")
    assert list(tmp_path.iterdir()) == [foreign.parent]
    assert foreign.exists()
