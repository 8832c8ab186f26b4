import os

import pytest
from streamlit.web import cli

from dashboard import server
from dashboard.launch.workers import runner_options
from tests.serving import free_port


@pytest.fixture
def start(monkeypatch):
    """The command, up to where it would serve pages."""
    monkeypatch.setattr(os, "environ", dict(os.environ))
    for name in ("_warm_up", "_announce"):
        monkeypatch.setattr(server, name, lambda *arguments: None)
    monkeypatch.setattr(cli, "main", lambda *arguments, **options: None)
    return lambda *flags: server.main(["--port", str(free_port()), *flags])


def test_the_pages_get_the_workers_or_cluster_that_the_server_was_started_with(start):
    start("--cluster", "tcp://127.0.0.1:8786")
    assert runner_options() == {"workers": None, "cluster": "tcp://127.0.0.1:8786"}
    start("--workers", "3")
    assert runner_options() == {"workers": 3, "cluster": None}


def test_a_bad_address_stops_the_server_from_starting(start, capsys):
    with pytest.raises(SystemExit, match="2"):
        start("--cluster", "8786")
    assert "scheduler's address" in capsys.readouterr().err
