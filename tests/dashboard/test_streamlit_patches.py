"""Each test runs on the real Streamlit, as it comes and then patched.

If the first half of a test fails after an upgrade, Streamlit has mended the fault: drop that patch.
"""

import inspect
from dataclasses import replace
from unittest.mock import MagicMock, Mock

import pytest
from streamlit import net_util
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime import Runtime
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import ScriptRunner, ScriptRunnerEvent
from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequests
from streamlit.runtime.state import SafeSessionState, SessionState
from streamlit.testing.v1.local_script_runner import LocalScriptRunner
from streamlit.web import cli
from streamlit.web.server.server_util import is_url_from_allowed_origins

from dashboard import server
from dashboard.launch.streamlit_patches import patch_streamlit
from tests.serving import free_port

PATCHED = {
    "_run_script": ScriptRunner,
    "_request_rerun_locked": ScriptRequests,
    "get_external_ip": net_util,
    "get_internal_ip": net_util,
}


@pytest.fixture(autouse=True)
def unpatched(monkeypatch):
    for name, owner in PATCHED.items():
        monkeypatch.setattr(owner, name, inspect.unwrap(getattr(owner, name)))
    patch_streamlit.cache_clear()
    yield
    patch_streamlit.cache_clear()


@pytest.fixture
def start_server(monkeypatch):
    """The command, up to where it would serve pages."""
    for owner, name in ((cli, "main"), (server, "_announce"), (server, "_warm_up")):
        monkeypatch.setattr(owner, name, Mock())
    return lambda: server.main(["--port", str(free_port())])


def tick(fragment, page="region"):
    return RerunData(page_script_hash=page, fragment_id=fragment, is_auto_rerun=True)


def next_run(*asked):
    requests = ScriptRequests()
    assert all(map(requests.request_rerun, asked))
    return requests.on_scriptrunner_ready().rerun_data


def test_a_tick_does_not_undo_a_change_of_page():
    asked = RerunData(page_script_hash="plan"), tick("bar")
    assert next_run(*asked).page_script_hash == "region"
    patch_streamlit()
    assert next_run(*asked).page_script_hash == "plan"


def test_a_tick_does_not_bring_back_an_inputs_old_value():
    inputs = WidgetStates(widgets=[{"id": "model", "string_value": "old"}])
    late = replace(tick("bar"), widget_states=inputs)
    assert next_run(late).widget_states == inputs
    patch_streamlit()
    assert (next_run(late).widget_states, next_run(late).fragment_id_queue) == (None, ["bar"])
    assert next_run(replace(late, is_auto_rerun=False)).widget_states == inputs


def test_two_progress_bars_both_tick():
    patch_streamlit()
    assert next_run(tick("one"), tick("two")).fragment_id_queue == ["one", "two"]


def test_a_tick_runs_only_on_the_page_that_is_shown(tmp_path, monkeypatch):
    (script := tmp_path / "app.py").touch()
    monkeypatch.setattr(Runtime, "_instance", MagicMock())

    def pages_announced(request):
        pages = PagesManager(str(script))
        pages.set_current_page_script_hash("plan")
        state = SafeSessionState(SessionState(), lambda: None)
        runner = LocalScriptRunner(str(script), state, pages, fragment_id="bar")
        runner.request_rerun(request)
        runner.start()
        runner.join()
        events = zip(runner.events, runner.event_data, strict=True)
        started = ScriptRunnerEvent.SCRIPT_STARTED
        return [data["page_script_hash"] for event, data in events if event == started]

    assert pages_announced(tick("bar", "region")) == ["region"]
    patch_streamlit()
    assert pages_announced(tick("bar", "region")) == []
    assert pages_announced(tick("bar", "plan")) == ["plan"]
    assert pages_announced(RerunData(page_script_hash="region")) == ["region"]


def test_another_sites_page_is_refused_without_a_lookup(monkeypatch, start_server):
    lookup = Mock(return_value=None)  # so that none can leave this machine
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lookup)
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert lookup.call_count == 2
    start_server()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert lookup.call_count == 2


@pytest.mark.parametrize("name", PATCHED)
def test_the_server_does_not_start_if_a_patched_name_is_gone(
    monkeypatch, capsys, start_server, name
):
    monkeypatch.delattr(PATCHED[name], name)
    with pytest.raises(SystemExit, match="2"):
        start_server()
    assert f".{name}, which the dashboard must patch" in capsys.readouterr().err
    cli.main.assert_not_called()
