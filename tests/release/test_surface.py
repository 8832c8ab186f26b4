"""A program that was written against a release keeps working. Never edit the pinned files."""

import json

import pytest

import emscore
from emscore.cli.main import build_parser
from tests.release import surface


def pinned(part):
    return [
        pytest.param(name, content, id=f"{file.parent.name} {name}")
        for file in sorted(surface.FOLDER.glob(f"*/{part}.json"))
        for name, content in json.loads(file.read_text()).items()
    ]


def assert_takes_the_same(now, then):
    """Old calls bind as they did, and whatever is new may be left out."""
    in_order = [name for name, it in then.items() if it.startswith("POSITIONAL")]
    assert list(now)[: len(in_order)] == in_order
    for name, was in then.items():
        kind, default = was.split(" ", 1)
        if kind.startswith("VAR_"):
            assert was in now.values()
        elif default == "required":
            assert now[name].startswith((kind, "POSITIONAL_OR_KEYWORD"))
        else:
            assert now[name] == was
    added = [it for name, it in now.items() if name not in then and not it.startswith("VAR_")]
    assert not any(it.endswith(" required") for it in added)


@pytest.mark.parametrize(
    "now",
    [
        {"b": "POSITIONAL_OR_KEYWORD 1", "a": "POSITIONAL_OR_KEYWORD required"},
        {"a": "POSITIONAL_OR_KEYWORD required", "b": "POSITIONAL_OR_KEYWORD 2"},
        {"a": "POSITIONAL_OR_KEYWORD required", "b": "KEYWORD_ONLY 1"},
        surface.parameters_of(lambda a, b=1, *, c: None),
    ],
)
def test_a_broken_signature_is_noticed(now):
    with pytest.raises(AssertionError):
        assert_takes_the_same(now, surface.parameters_of(lambda a, b=1: None))


@pytest.mark.parametrize(("path", "then"), pinned("python"))
def test_python_names_and_signatures(path, then):
    now = surface.described(path)
    module, name = path.split(":")
    assert module != "emscore" or name in emscore.__all__
    assert set(then.get("bases", ())) <= set(now.get("bases", ()))
    assert_takes_the_same(now.get("parameters", {}), then.get("parameters", {}))
    for member, parameters in then.get("members", {}).items():
        assert_takes_the_same(now["members"][member] or {}, parameters or {})


@pytest.fixture(scope="module")
def returned(tmp_path_factory):
    return surface.returned(tmp_path_factory.mktemp("inputs"))


@pytest.mark.parametrize(("name", "attributes"), pinned("returned"))
def test_what_comes_back_keeps_its_attributes(name, attributes, returned):
    assert set(attributes) - set(returned[name]) == set()


@pytest.fixture(scope="module")
def flags():
    return surface.flags_of(build_parser())


def test_flags(flags):
    known = {}
    for commands, then in (it.values for it in pinned("flags")):
        for command in commands.split(","):
            known.setdefault(command, set()).update(then)
            for flag, (takes, *choices) in then.items():
                assert flags[command][flag][0] == takes, (command, flag)
                assert set(choices) <= set(flags[command][flag]), (command, flag)
    assert "--vehicles" in known["emscore solve p-median"]
    for command, old in known.items():
        required = {flag for flag, it in flags[command].items() if it[0].endswith("True")}
        assert required <= old, command


def test_the_models_defaults():
    now = surface.defaults_of(surface.printed("models", {}))
    then = dict(it.values for it in pinned("defaults"))
    assert then
    assert {name: now[name] for name in then} == then


@pytest.mark.parametrize(("command", "keys"), pinned("json"))
def test_json_keys(command, keys, tmp_path):
    now = surface.keys_of(surface.printed(command, surface.write_inputs(tmp_path)))
    assert set(keys) - now == set()


def test_the_reports_options(tmp_path):
    """They hide behind `**options`, where a signature does not show them."""
    emscore.report(
        emscore.compare(emscore.load_example("p-envy"), ["p-median"]),
        tmp_path / "report.html",
        plan="p-median",
        title="A heading",
        remarks="A remark",
        standards="hessen",
        method="hypercube",
        calls_per_hour=0.25,
        fleets=None,
        region_words=["--example", "p-envy"],
        run=None,
    )
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("A heading", "A remark", "Hessen", "0.25 calls an hour", "--example p-envy"):
        assert words in text
