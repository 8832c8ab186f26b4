import ast
import pickle
import re

import pytest

import emscore
from dashboard.wording import label_of, page_words
from emscore.cli.main import build_parser, main
from emscore.messages import Setting, flag, for_readers, marked, named, see, settings_in, worded
from emscore.region import Note
from tests.release.surface import flags_of
from tests.support import ROOT, matrix_region

LIBRARY = [it for it in (ROOT / "emscore").rglob("*.py") if "cli" not in it.parts]
SERVER_ONLY = {"workers", "cluster"}


def test_one_refusal_in_each_front_ends_words(tmp_path, capsys):
    with pytest.raises(emscore.InfeasibleError) as refusal:
        emscore.solve(
            "p-median", matrix_region([[1, 2]]), vehicles=2, required="s0,s1", max_stations=1
        )
    assert "the limit on stations (max_stations) is 1" in str(refusal.value)
    assert "the limit on stations (“Most stations”) is 1" in page_words(refusal.value)
    assert "the limit on stations is 1" in for_readers(refusal.value)
    (tmp_path / "m.csv").write_text("zone,s0,s1\nz0,1,2\n")
    rules = ["--vehicles=2", "--required=s0,s1", "--max-stations=1"]
    assert main(["solve", "p-median", "--matrix", str(tmp_path / "m.csv"), *rules]) == 2
    assert "the limit on stations (--max-stations) is 1" in capsys.readouterr().err


def test_settings_survive_a_longer_message_and_another_process():
    inner = emscore.InputError(f"Say which {see('crs=plane', 'crs=EPSG:4326')}.")
    outer = pickle.loads(pickle.dumps(Note(f"{named('grid')}: {marked(inner)}").about("Zones")))
    assert settings_in(outer.text) == {"grid", "crs"}
    assert outer.text == "Zones: grid: Say which (crs='plane' or crs='EPSG:4326')."
    assert worded(outer.text, flag) == "Zones: --grid: Say which (--crs plane or --crs EPSG:4326)."
    assert settings_in(pickle.loads(pickle.dumps(inner))) == {"crs"}


@pytest.mark.parametrize("text", ["a (--crs) b.csv", "{crs} $crs", "\ufdd1a\ufdd0\ufdd1\ufdd0"])
def test_users_text_is_never_taken_for_a_setting(text):
    note = Note(text)
    assert {note.text, page_words(note.text), for_readers(note.text)} == {text}


def nodes_of(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docstrings = {it.value for it in ast.walk(tree) if isinstance(it, ast.Expr)}
    return [it for it in ast.walk(tree) if it not in docstrings]


def test_no_message_of_the_library_spells_out_a_flag():
    writes_commands = {"reproduce.py"}
    assert [
        (path.name, node.value)
        for path in LIBRARY
        if path.name not in writes_commands
        for node in nodes_of(path)
        if isinstance(node, ast.Constant) and re.search(r"(^| |(?<!var)\()--[a-z]", str(node.value))
    ] == []


def test_every_setting_that_is_pointed_at_has_a_flag_and_a_label():
    names = {
        argument.value.partition("=")[0]
        for path in LIBRARY
        for node in nodes_of(path)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("see", "named")
        for argument in node.args
        if isinstance(argument, ast.Constant)
    }
    flags = {it for command in flags_of(build_parser()).values() for it in command}
    assert len(names) > 40
    assert {flag(Setting(name)) for name in names} - flags == set()
    assert {name for name in names if not label_of(Setting(name))} == SERVER_ONLY
