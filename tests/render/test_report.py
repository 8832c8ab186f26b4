import html
import io
import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

import emscore
from emscore.cli.main import main
from emscore.render.map.gains import gains_scene
from emscore.render.report.document import Command
from emscore.render.report.write import make_report, report_bytes
from tests.support import ROOT, matrix_region, plane_region

ODD = 'Žilina <img src="x.png"/> & $x$ Ωж'
SECTIONS = [
    *("Summary", "Maps", "Comparison", "Equity", "Stations and moves", "Standards met and missed"),
    *("Assumptions", "Data sources", "Solver status and gap", "Settings to reproduce it"),
]


def pdf_text(content):
    return " ".join(
        " ".join(it.extract_text() for it in PdfReader(io.BytesIO(content)).pages).split()
    )


@pytest.fixture(scope="module")
def line():
    region = plane_region([[0, 0], [1, 0.1], [4, 0], [9, 1]], [1, 1, 1, 9], credits=(ODD,))
    sites = replace(region.sites, today=np.array([1, 0, 0, 0]), names=(ODD, "B", "C", "Harbour"))
    return replace(region, name=ODD, sites=sites)


def test_both_formats_say_the_same_and_text_stays_text(line):
    comparison = emscore.compare(line, "p-median", standard=6)
    document = make_report(comparison, title=ODD, remarks="<b>Ours</b>\n東京")
    page, pdf = report_bytes(document, ".html").decode(), report_bytes(document, ".pdf")
    assert not re.search(r'<script|<b>|(src|href)="(?!data:)|url\(', page)
    in_page = " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())
    for text in (in_page, pdf_text(pdf)):
        for expected in (
            *SECTIONS,
            "<b>Ours</b> 東京",
            f"Move {ODD} Harbour 1 9.1",
            "There is no verdict on the standards",
            "Proven best",
            "83.3%",
        ):
            assert expected in text
    pages = PdfReader(io.BytesIO(pdf)).pages
    assert len(pages) > 3
    assert sum(len(it.images) for it in pages) == page.count("<img ") == 4


def test_the_council_reads_no_flags_and_no_standard_is_met_on_paper(line):
    plan = emscore.Scenario.of(line, emscore.Plan({"z3": 2}), standard=20)

    def text(**options):
        return report_bytes(make_report(plan, **options), ".html").decode()

    assert "There is no verdict" in text()
    assert not re.search(r"Met:|>met<", text())
    busy = text(method="hypercube", calls_per_hour=0.1)
    assert "Real ones vary." in busy
    assert "(--" not in busy.partition("<body>")[2]
    assert "Met: Response standard" in busy


def test_notes_on_the_files_reach_the_council_without_flags(tmp_path):
    rows = ["x,y,demand,vehicles", "17.112,48.153,5,1", "17.134,48.171,7,0"]
    (tmp_path / "zones.csv").write_text("\n".join(rows))
    region = emscore.load_region(zones=tmp_path / "zones.csv")
    plan = emscore.Scenario.of(region, emscore.solve("p-median", region, vehicles=1))
    page = report_bytes(make_report(plan), ".html").decode()
    assert "read x as longitude" in page
    assert "was not used" in page
    assert "--crs" not in page
    assert "--sites" not in page


def test_today_can_be_put_forward_from_a_comparison():
    region = matrix_region(np.array([[1.0, 9.0], [9.0, 1.0]]), today=[1, 0])
    comparison = emscore.compare(region, "p-median", vehicles=2)
    summary = make_report(comparison, plan=comparison.today.title).sections[0].blocks
    assert comparison.today.title in summary[0]
    assert ("Mean time", "5.0 min", "") in summary[1].figures


def test_the_gains_map_classes_each_zone(line):
    before, after = (emscore.Scenario.of(line, emscore.Plan({it: 1})) for it in ("z0", "z1"))
    zones = gains_scene(before, after, frozenset()).layers[0]
    labels = [zones.styles[k].label for k in zones.style_positions]
    assert labels == ["0.5 to 2 min later", *["0.5 to 2 min sooner"] * 3]


def test_its_commands_make_the_plans_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    minutes = np.random.default_rng(1).uniform(1, 20, (12, 6))
    region = matrix_region(minutes, today=[1, 1, 0, 0, 0, 0])
    emscore.save_project(emscore.Project(region), "PROJECT.emsproj")
    region = replace(region, travel=replace(region.travel, delay_minutes=2), minutes=minutes + 2)
    comparison = emscore.compare(region, "mclp,mexclp", standard=9, busy=0.5, forbidden="s2,s3")
    commands = [it for it in make_report(comparison).sections[-1].blocks if isinstance(it, Command)]
    for command, plan in zip(commands, comparison.scenarios, strict=True):
        assert main([*shlex.split(command.text)[1:], "--json"]) == 0
        again = json.loads(capsys.readouterr().out)
        assert again["stations"] == plan.plan.stations
        assert again["scorecard"]["expected_covered_share"] == plan.scorecard.expected_covered_share


def test_many_plans_and_districts_and_long_names_fit_the_pdf():
    names = [f"District {k} " + "long" * 30 * (k == 0) for k in range(60)]
    region = matrix_region(np.random.default_rng(2).uniform(1, 9, (60, 9)), districts=names)
    plans = [
        emscore.Scenario.of(region, emscore.Plan({site: 1}), title=f"Option {site}")
        for site in region.sites.ids
    ]
    document = make_report(emscore.compare(region, (), scenarios=plans), remarks="word " * 3000)
    text = pdf_text(report_bytes(document, ".pdf"))
    assert all(it in text for it in ("District 59", "Option s8", "no maps", "PLAN.csv"))


def test_the_command_reports_on_the_plan_that_is_named(tmp_path, capsys):
    words = ["report", "--example", "tehran", "--vehicles", "2", "--models", "p-median,mclp"]
    words += ["--out", str(tmp_path / "r.pdf"), "--standards", "hessen"]
    assert main([*words, "--recommend", "mclp", "--method", "hypercube", "--calls-per-hour=1"]) == 0
    text = pdf_text((tmp_path / "r.pdf").read_bytes())
    assert "report is “Most covered in time (mclp)”" in text
    assert all(it in text for it in ("Hilfsfrist", "hypercube queueing model", "--example tehran"))
    assert "--standards=hessen" in text
    assert main([*words, "--recommend", "gini"]) == 2
    assert "There is no plan 'gini'" in capsys.readouterr().err


def test_the_command_reads_the_standards_in_the_encoding_that_is_named(tmp_path):
    (tmp_path / "s.csv").write_text("name,minutes,share\nNørre,8,90%", encoding="cp850")
    words = ["report", "--example", "tehran", "--vehicles", "2", "--models", "p-median"]
    words += ["--standards", str(tmp_path / "s.csv"), "--encoding", "cp850"]
    assert main([*words, "--out", str(tmp_path / "r.html")]) == 0
    assert "Nørre" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    exec(re.findall("```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert "Aged 65+" in pdf_text((tmp_path / "report.pdf").read_bytes())
