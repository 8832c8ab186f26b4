import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from dashboard.launch import environment
from dashboard.launch.environment import ROOT, prepare, python_in, uv_variables


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A project in tmp_path whose environments are empty files, and its stand-in installer."""

    def create(folder):
        python_in(folder).parent.mkdir(parents=True, exist_ok=True)
        python_in(folder).touch()
        return python_in(folder)

    (tmp_path / "pyproject.toml").write_text("first")
    monkeypatch.setattr(environment, "create", create)
    monkeypatch.setattr(environment, "install", Mock())
    return environment.install


def test_it_installs_again_only_when_something_changed(tmp_path, install):
    python = prepare("x", root=tmp_path)
    prepare("x", root=tmp_path)
    install.assert_called_once_with(python, "--editable", str(tmp_path))
    (tmp_path / "pyproject.toml").write_text("second")
    prepare("x", root=tmp_path)
    assert install.call_count == 2
    python.unlink()
    prepare("x", root=tmp_path)
    assert install.call_count == 3
    prepare("x", extras=("a", "b"), options=["--compile"], root=tmp_path)
    install.assert_called_with(python, "--compile", "--editable", f"{tmp_path}[a,b]")


def test_an_interrupted_install_is_never_taken_for_a_finished_one(tmp_path, install):
    install.side_effect = [None, KeyboardInterrupt, None]
    prepare("x", root=tmp_path)
    (tmp_path / "pyproject.toml").write_text("second")
    with pytest.raises(SystemExit, match="Run the command again"):
        prepare("x", root=tmp_path)
    (tmp_path / "pyproject.toml").write_text("first")
    prepare("x", root=tmp_path)
    assert install.call_count == 3


def test_a_second_command_waits_for_the_first_ones_install(tmp_path, install, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(environment, "say", lambda text: "Waiting" in text and waiting.set())
    install.side_effect = lambda *_: waiting.wait(30)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: prepare("x", root=tmp_path), range(2)))
    assert waiting.is_set()
    assert install.call_count == 1


def test_pips_index_settings_carry_over_to_uv():
    listed = (
        ":env:.index-url='https://a.invalid/simple'\n"
        "download.no-deps='true'\n"
        "global.cert='C:\\\\My files\\\\ca.pem'\n"
        "global.extra-index-url='\\nhttps://b.invalid\\nhttps://c.invalid'\n"
        "global.find-links='/overridden'\n"
        "global.index-url='https://overridden.invalid'\n"
        "global.timeout='60'\n"
        "install.find-links='/one /two'\n"
    )
    assert uv_variables(listed) == {
        "UV_DEFAULT_INDEX": "https://a.invalid/simple",
        "UV_EXTRA_INDEX_URL": "https://b.invalid https://c.invalid",
        "UV_FIND_LINKS": "/one,/two",
        "UV_INDEX_STRATEGY": "unsafe-best-match",
        "SSL_CERT_FILE": "C:\\My files\\ca.pem",
    }


def installers(monkeypatch, pip_config, exit_codes):
    """The module and last argument of each command that an install runs."""
    monkeypatch.setattr(subprocess, "run", Mock(return_value=Mock(returncode=0, stdout=pip_config)))
    monkeypatch.setattr(subprocess, "call", call := Mock(side_effect=exit_codes))
    environment.install("python", "project")
    return [f"{each.args[0][2]} {each.args[0][-1]}" for each in call.mock_calls]


@pytest.mark.parametrize(
    ("pip_config", "exit_codes", "expected"),
    [
        ("", [0, 0], ["pip uv", "uv project"]),
        ("", [1, 0], ["pip uv", "pip project"]),
        ("", [0, 1, 0], ["pip uv", "uv project", "pip project"]),
        ("global.no-index='true'", [0], ["pip project"]),
        (":env:.proxy='http://proxy.invalid'", [0], ["pip project"]),
    ],
)
def test_pip_takes_over_where_uv_cannot_serve(monkeypatch, pip_config, exit_codes, expected):
    assert installers(monkeypatch, pip_config, exit_codes) == expected


def test_a_failed_install_says_what_to_do(monkeypatch):
    with pytest.raises(SystemExit, match="could not be installed"):
        installers(monkeypatch, "", [1, 1])


def test_a_missing_venv_module_is_explained(tmp_path, monkeypatch):
    failed = Mock(returncode=1, stdout="", stderr="No module named venv")
    monkeypatch.setattr(subprocess, "run", Mock(return_value=failed))
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        environment.create(tmp_path / "new")


@pytest.mark.parametrize("script", ["dashboard/start.py", "tests/run.py"])
def test_an_old_python_is_told_so(script):
    pretend = (
        "import runpy, sys; sys.version_info = (3, 10); runpy.run_path(sys.argv[1], {}, '__main__')"
    )
    command = [sys.executable, "-c", pretend, ROOT / script]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 1
    assert ended.stderr.startswith("This needs Python 3.11 or later")
