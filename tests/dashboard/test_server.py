import os
import signal
import socket
import sys
from unittest.mock import Mock

import pytest
from streamlit import config
from streamlit.web import cli

from dashboard import server
from tests.serving import free_port, listening_on, serving


@pytest.fixture
def streamlit(monkeypatch):
    """Records what Streamlit would be started with."""
    monkeypatch.setattr(cli, "main", Mock())
    monkeypatch.setattr(server, "_announce", Mock())
    monkeypatch.setattr(server, "_warm_up", Mock())
    return cli.main


def test_streamlit_knows_every_setting():
    assert set(server.read_settings()) <= set(config.get_config_options())


def test_the_settings_keep_the_planners_work_private(streamlit):
    port = free_port()
    server.main(["--port", str(port)])
    assert set(streamlit.call_args.args[0]) >= {
        "--server.address=127.0.0.1",
        f"--server.port={port}",
        "--server.maxUploadSize=500",
        "--server.fileWatcherType=none",
        "--server.showEmailPrompt=False",
        "--browser.gatherUsageStats=False",
        "--client.showErrorDetails=none",
        "--client.toolbarMode=minimal",
    }


def test_a_host_can_be_chosen(streamlit):
    server.main(["--port", str(free_port()), "--host", "localhost"])
    assert "--server.address=localhost" in streamlit.call_args.args[0]


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        server.main(arguments)
    assert stop.value.code == 2
    return capsys.readouterr().err


def test_a_busy_port_is_explained(streamlit, capsys):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} is in use" in refusal(capsys, "--port", str(port))


@pytest.mark.parametrize(
    ("option", "message"),
    [("--port=70000", "1 to 65535"), ("--port=0", "1 to 65535"), ("--host=", "--host is empty")],
)
def test_bad_options_are_explained(streamlit, capsys, option, message):
    assert message in refusal(capsys, option)


@pytest.mark.parametrize("wanted", [True, False])
def test_the_browser_opens_only_if_wanted(monkeypatch, wanted):
    monkeypatch.setattr(server.webbrowser, "open", opened := Mock())
    monkeypatch.setattr(server, "_is_ready", ready := Mock(side_effect=[False, True]))
    server._announce("0.0.0.0", 1234, wanted)
    assert ready.call_count == 2
    assert [call.args[0] for call in opened.mock_calls] == ["http://127.0.0.1:1234"] * wanted


def test_it_serves_from_any_folder_whatever_that_folder_configures(tmp_path):
    port = free_port()
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text(f"[server]\nport = {free_port()}\n")
    command = [sys.executable, "-m", "dashboard.server", "--no-browser"]
    with serving(command, port, cwd=tmp_path) as process:
        assert listening_on(process) == {("127.0.0.1", port)}
        if os.name != "nt":
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 0
