from contextlib import closing

import psutil
import pytest

from emscore.errors import InputError
from emscore.messages import settings_in
from emscore.processes import ChildProcess, NoAnswerError, call_apart
from emscore.run import Run
from tests.runners.jobs import act


@pytest.fixture
def process(tmp_path):
    # A file in the working folder must not take the place of a module.
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    with closing(ChildProcess(act, folder=tmp_path)) as process:
        yield process


def test_one_process_serves_call_after_call_and_sits_out_ctrl_c(process):
    reports, large = [], b"x" * 5_000_000  # more than a pipe holds
    for what in ("a", "interrupt", large):
        assert process.call(what, report=lambda *it: reports.append(it)) == what
    assert reports == [("began", process.start().pid)] * 3


def test_an_error_keeps_its_class_and_its_settings(process):
    with pytest.raises(InputError) as caught:
        process.call("refuse")
    assert settings_in(caught.value) == {"workers"}


def test_an_unforeseen_error_is_a_death_unless_it_is_passed_on(process, capfd):
    with pytest.raises(NoAnswerError):
        process.call("fail")
    assert "KeyError: 'fail'" in capfd.readouterr().err
    assert process.call("again") == "again"
    with closing(ChildProcess(act, passes_on=Exception)) as other, pytest.raises(KeyError):
        other.call("fail")


def test_stop_and_the_deadline_end_the_process():
    run, before = Run(), set(psutil.Process().children())
    with pytest.raises(NoAnswerError):
        call_apart(act, "hang", run=run, report=lambda *_: run.stop.set())
    with pytest.raises(NoAnswerError):
        call_apart(act, "hang", run=Run().within(0.001), report=print)
    assert set(psutil.Process().children()) <= before


def test_a_child_loads_only_what_its_work_needs(process):
    assert "numpy" not in process.call("modules")
