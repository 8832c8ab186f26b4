import json
import re
import shlex
import tomllib

import pytest

from docs import write_parameters
from emscore.cli.main import build_parser, main
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def test_the_parameter_reference_is_current():
    assert write_parameters.PAGE.read_text(encoding="utf-8") == write_parameters.page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_guide_has_no_flags_and_shows_every_picture():
    guide = "".join(it.read_text(encoding="utf-8") for it in ROOT.glob("docs/guide/*.md"))
    assert re.findall(r"--[a-z]+", guide) == []
    pictures = list(ROOT.glob("docs/pictures/*.png"))
    assert {it.name for it in pictures} == set(re.findall(r"pictures/(.*?)\)", guide))
    assert sum(it.stat().st_size for it in pictures) < 2_000_000


def test_every_command_in_the_manual_has_flags_that_exist():
    text = "".join(it.read_text(encoding="utf-8") for it in PAGES).replace("\\\n", "")
    blocks = "".join(re.findall(r"^```\S*\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    commands, parser = re.findall(r"^emscore (.*)", blocks, re.MULTILINE), build_parser()
    assert len(commands) > 20
    assert [it for it in commands if parser.parse_known_args(shlex.split(it))[1]] == []


def test_the_citation_and_the_changelog_have_the_packages_version():
    project, citation, changes = (
        (ROOT / name).read_text(encoding="utf-8")
        for name in ("pyproject.toml", "CITATION.cff", "CHANGELOG.md")
    )
    version = tomllib.loads(project)["project"]["version"]
    assert f"\nversion: {version}\n" in citation
    assert re.search(r"^## (.*)", changes, re.MULTILINE)[1] == version


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert (tmp_path / "plan.xlsx").exists()


def test_the_first_commands_run_and_bear_out_what_is_said(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reference" / "command-line.md").read_text(encoding="utf-8")
    cards = []
    for command in re.findall(r"^emscore (.*)", page.partition("## Commands")[0], re.MULTILINE):
        scored = command.startswith(("solve", "evaluate"))
        assert main(shlex.split(command) + ["--json"] * scored) == 0, command
        printed = capsys.readouterr().out
        cards += [json.loads(printed)["scorecard"]] if scored else []
    today, fastest, most_covered, two_moves, busy = cards
    assert most_covered["covered_share"] > fastest["covered_share"] > today["covered_share"]
    assert most_covered["mean_minutes"] > fastest["mean_minutes"]
    assert busy["covered_share"] < two_moves["covered_share"]
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
