from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequests

from dashboard.launch.late_ticks import drop_late_ticks


def tick(fragment):
    return RerunData(page_script_hash="region", fragment_id=fragment, is_auto_rerun=True)


def next_run(*asked):
    drop_late_ticks()
    requests = ScriptRequests()
    assert all(map(requests.request_rerun, asked))
    return requests.on_scriptrunner_ready().rerun_data


def test_a_tick_does_not_undo_a_change_of_page():
    assert next_run(RerunData(page_script_hash="plan"), tick("bar")).page_script_hash == "plan"


def test_two_progress_bars_both_tick():
    assert next_run(tick("one"), tick("two")).fragment_id_queue == ["one", "two"]
