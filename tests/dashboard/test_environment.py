import os
import subprocess
import sys
import threading
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from dashboard.launch import environment
from dashboard.launch.environment import ROOT, TESTED_VERSIONS, prepare, python_in, uv_variables
from tests.run import EXTRAS


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A project in tmp_path whose environments are empty files, and its stand-in installer."""

    def create(folder):
        python_in(folder).parent.mkdir(parents=True, exist_ok=True)
        python_in(folder).touch()
        return python_in(folder)

    (tmp_path / "pyproject.toml").write_text("first")
    (tmp_path / TESTED_VERSIONS).parent.mkdir(parents=True)
    (tmp_path / TESTED_VERSIONS).write_text("a==1")
    monkeypatch.delenv("EMSCORE_UNTESTED_VERSIONS", raising=False)
    monkeypatch.setattr(environment, "create", create)
    monkeypatch.setattr(environment, "install", Mock())
    return environment.install


def test_it_installs_again_only_when_something_changed(tmp_path, install):
    python = prepare("x", root=tmp_path)
    prepare("x", root=tmp_path)
    pins = tmp_path / TESTED_VERSIONS
    install.assert_called_once_with(
        python, "--editable", str(tmp_path), pins=pins, precompile=False
    )
    (tmp_path / "pyproject.toml").write_text("second")
    prepare("x", root=tmp_path)
    assert install.call_count == 2
    python.unlink()
    prepare("x", root=tmp_path)
    assert install.call_count == 3
    pins.write_text("a==2")
    prepare("x", root=tmp_path)
    assert install.call_count == 4
    prepare("x", extras=("a", "b"), precompile=True, root=tmp_path)
    install.assert_called_with(python, "--editable", f"{tmp_path}[a,b]", pins=pins, precompile=True)


def test_untested_versions_come_only_by_request(tmp_path, install, monkeypatch):
    prepare("x", root=tmp_path)
    monkeypatch.setenv("EMSCORE_UNTESTED_VERSIONS", "1")
    prepare("x", root=tmp_path)
    assert [call.kwargs["pins"] for call in install.mock_calls] == [
        tmp_path / TESTED_VERSIONS,
        None,
    ]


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
    install.side_effect = lambda *_, **__: waiting.wait(30)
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


@pytest.fixture
def real_install(tmp_path, monkeypatch):
    """Installs with the real uv or pip, from wheels made here, into a folder that is returned."""
    (wheels := tmp_path / "wheels").mkdir()
    for name, version in ((name, version) for name in ("ours", "theirs") for version in "12"):
        with zipfile.ZipFile(wheels / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
            about = f"{name}-{version}.dist-info"
            wheel.writestr(f"{name}.py", "")
            wheel.writestr(
                f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
            )
            wheel.writestr(
                f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
            )
            wheel.writestr(f"{about}/RECORD", "")
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("UV_NO_CACHE", "1")
    monkeypatch.setattr(environment, "say", pytest.fail)  # it speaks only when uv has failed

    def install(installer, **options):
        if installer == "pip":
            monkeypatch.setenv("PIP_NO_INDEX", "1")  # which uv is not asked to follow
        target = tmp_path / "installed"
        places = ["--no-index", "--find-links", str(wheels), "--target", str(target)]
        environment.install(sys.executable, *places, "ours", "theirs", **options)
        assert (next(target.glob("ours-*")) / "INSTALLER").read_text().strip() == installer
        return target

    return install


@pytest.mark.parametrize(
    ("no_bytecode", "precompile"), [(True, True), (True, False), (False, True), (False, False)]
)
def test_uv_compiles_for_either_reason_or_both(real_install, monkeypatch, no_bytecode, precompile):
    monkeypatch.setattr(sys, "dont_write_bytecode", no_bytecode)
    target = real_install("uv", precompile=precompile)
    assert any(target.rglob("ours.*.pyc")) == (no_bytecode or precompile)


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_the_users_constraints_hold_beside_ours(real_install, tmp_path, monkeypatch, installer):
    (pins := tmp_path / "a path with spaces.txt").write_text("ours==1")
    (tmp_path / "users.txt").write_text("theirs<2")
    monkeypatch.setenv("PIP_CONSTRAINT", str(tmp_path / "users.txt"))
    installed = real_install(installer, pins=pins).glob("*.dist-info")
    assert {folder.stem for folder in installed} == {"ours-1", "theirs-1"}


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = (line for name in EXTRAS for line in project["optional-dependencies"][name])
    return {each.name: each for each in map(Requirement, [*project["dependencies"], *extras])}


def pinned(python):
    """Name to version. A line that is not a comment or one exact version is an error."""
    lines = (ROOT / TESTED_VERSIONS).read_text(encoding="utf-8").splitlines()
    versions = {}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        if not pin.marker or pin.marker.evaluate({"python_full_version": python}):
            assert pin.name not in versions
            versions[pin.name] = Version(exact.version)
    return versions


@pytest.mark.parametrize(("python", "pulp"), [("3.11.9", 3), ("3.12.0", 4), ("3.13.0", 4)])
def test_the_tested_versions_agree_with_pyproject(python, pulp):
    versions = pinned(python)
    for name, wanted in requirements().items():
        assert versions.get(canonicalize_name(name), "0") in wanted.specifier, "renew the versions"
    assert versions["pulp"].major == pulp


def test_streamlit_is_held_to_the_minor_version_that_its_patches_are_tested_on():
    tested, allowed = pinned("3.11.9")["streamlit"], requirements()["streamlit"].specifier
    assert f"{tested.major}.{tested.minor + 1}.0" not in allowed
    assert f"{tested.major}.{tested.minor - 1}.99" not in allowed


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
