"""The test command. Nothing is downloaded or installed here."""

import os
import sys
from unittest.mock import Mock

import pytest

from tests import run
from tests.support import ROOT, reference_file


def attempts(monkeypatch, starts, found=None):
    tried = []
    monkeypatch.setattr(run, "chromium_path", lambda: found)
    monkeypatch.setattr(run, "browser_starts", Mock(side_effect=starts))
    monkeypatch.setattr(run, "download_browser", lambda _: tried.append("download"))
    monkeypatch.setattr(run, "install_debian_browser", lambda _: tried.append("apt"))
    run.ensure_browser("python", False)
    return tried


@pytest.mark.parametrize("failures", range(3))
def test_it_stops_at_the_first_browser_that_starts(monkeypatch, failures):
    assert attempts(monkeypatch, [False] * failures + [True]) == ["download", "apt"][:failures]


def test_no_browser_is_an_error(monkeypatch):
    with pytest.raises(SystemExit, match=r"none was installed.*EMSCORE_CHROMIUM"):
        attempts(monkeypatch, [False] * 3)


def test_a_broken_browser_is_named(monkeypatch):
    with pytest.raises(SystemExit, match="my-browser does not start"):
        attempts(monkeypatch, [False], found="my-browser")


@pytest.fixture
def debian(monkeypatch):
    """Gives what precedes apt-get in each command that would be run for this user."""

    def commands(*, user=1000, terminal=False, typed=(), unattended=False, sudo=True):
        monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
        monkeypatch.setattr(run.shutil, "which", lambda name: sudo or name != "sudo")
        monkeypatch.setattr(run.subprocess, "call", call := Mock())
        monkeypatch.setattr(sys, "stdin", Mock(isatty=lambda: terminal))
        monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
        monkeypatch.setattr("builtins.input", Mock(side_effect=typed))
        run.install_debian_browser(unattended)
        return [each.args[0][: each.args[0].index("env")] for each in call.mock_calls]

    return commands


@pytest.mark.parametrize(
    ("situation", "prefix"),
    [
        ({"user": 0}, []),
        ({"unattended": True}, ["sudo", "--non-interactive"]),
        ({"terminal": True, "typed": ["Y"]}, ["sudo"]),
    ],
)
def test_apt_runs_for_root_by_request_or_after_a_yes(debian, situation, prefix):
    assert debian(**situation) == [prefix, prefix]


@pytest.mark.parametrize(
    "situation",
    [
        {"typed": ["y"]},  # from a pipe
        {"terminal": True, "typed": [""]},
        {"terminal": True, "typed": ["no"]},
        {"terminal": True, "typed": EOFError},
        {"unattended": True, "sudo": False},
    ],
)
def test_otherwise_it_says_what_to_install(debian, capsys, situation):
    assert debian(**situation) == []
    assert "apt-get install chromium" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "unattended", "passed_on"),
    [
        (["-x"], [False], ["-x"]),
        (["--install-browser", "-x"], [True], ["-x"]),
        (["-m", "not browser"], [], ["-m", "not browser"]),
        (["--quick", "-x"], [], ["-m", "not browser", "-x", *run.quick_tests()]),
    ],
)
def test_its_own_options_do_not_reach_pytest(monkeypatch, arguments, unattended, passed_on):
    for name in ("tests_python", "ensure_browser", "hand_over"):
        monkeypatch.setattr(run, name, Mock())
    monkeypatch.chdir(ROOT)
    run.main(arguments)
    assert [call.args[1] for call in run.ensure_browser.mock_calls] == unattended
    assert list(run.hand_over.call_args.args[5:]) == passed_on


def test_the_quick_run_has_tests_for_every_package():
    files = [ROOT / line.partition("::")[0] for line in run.quick_tests()]
    packages = {path.parent.name for path in ROOT.glob("emscore/*/__init__.py")}
    assert {path.parent.name for path in files} >= {*packages, "dashboard", "release"}
    assert [path for path in files if not path.is_file()] == []


@pytest.mark.parametrize(("required", "outcome"), [("", pytest.skip), ("1", pytest.fail)])
def test_missing_reference_data_fails_where_it_is_required(
    tmp_path, monkeypatch, required, outcome
):
    monkeypatch.setenv("EMSCORE_REFERENCE_DATA", str(tmp_path))
    monkeypatch.setenv("EMSCORE_REQUIRE_REFERENCE_DATA", required)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as ended:
        reference_file("absent.csv")
    assert ended.type is outcome.Exception
