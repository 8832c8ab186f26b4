"""The Today page, from a log to a baseline that the other pages run on."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import emscore
from dashboard.state.projects import project_of
from emscore.files.examples import example_log
from tests.dashboard.apps import dropped, labelled, opened, settled, words
from tests.support import ROOT

MODEL_TAB = "Does the model reproduce it?"


def test_the_example_shows_its_made_up_log_at_once(saved):
    app = opened("today")
    log, _ = emscore.read_calls(example_log("coquimbo"))
    median = np.nanmedian(log.minutes["response"])
    assert labelled(app.metric, "Median time").value.replace("\\", "") == f"{median:.1f} min"
    assert "Made up" in words(app)
    assert not app.error
    assert not app.file_uploader


def small_log():
    """Five weeks of the example's calls, as two types."""
    rows = pd.read_csv(example_log("coquimbo")).head(1700)
    return rows.assign(Type=np.where(rows["Priority"] == 3, "Transfer", "Medical"))


def calls_with_an_arrival(rows):
    return f"{rows.dropna(subset='On scene')['Call id'].nunique():,}"


def test_the_regions_own_log_keeps_its_filters_and_outlasts_a_reload(saved):
    rows = small_log().dropna(subset="Latitude").query("`On scene` > Received").head(60)
    upload = ("log.csv", rows.rename(columns={"Latitude": "up"}).to_csv(index=False).encode(), "")
    app = opened("region")
    dropped(app, upload)
    file = saved.pending.files["calls"]
    file.columns["lat"], file.filters = "up", {"call_types": ["Transfer"]}
    labelled(app.button, "Build the region").click()
    app.run()
    if job := app.session_state["workspace"].building:
        job.wait()
        app.run()
    saved.pending.remove(file)  # as for another region

    app = opened("today")
    wanted = calls_with_an_arrival(rows[rows["Type"] == "Transfer"])
    assert labelled(app.metric, "Calls with an arrival").value == wanted
    assert not app.file_uploader
    assert "Made up" not in words(app)
    app = settled(app, today_tab=MODEL_TAB)
    labelled(app.button, "Fit the baseline").click()
    assert "needs to know where vehicles stand" in words(settled(app, today_tab=MODEL_TAB))


def test_the_pages_filters_choose_the_calls(saved):
    app = opened("today")
    work = app.session_state["workspace"]
    work.form_values[f"{work.region_key}:today:priorities"] = ["3"]
    log, _ = emscore.read_calls(example_log("coquimbo"))
    wanted = np.sum((log.priorities == "3") & ~np.isnan(log.minutes["response"]))
    settled(app)
    app = opened("today")  # they outlast a reload
    assert labelled(app.metric, "Calls with an arrival").value.replace("\\", "") == f"{wanted:,}"
    assert "Priorities: 3" in words(app)


def fitted_over_typed_values():
    """A region without a log, one uploaded on the page, and its baseline put to use."""
    data = ROOT / "data/coquimbo"
    region = emscore.load_region(zones=data / "zones.geojson", sites=data / "sites.csv", speed=40)
    app = opened("project")
    work = app.session_state["workspace"]
    work.add_region(replace(region, suggested={"model": "p-median"}))
    app = settled(app.switch_page("screens/plan/page.py"))
    for label, typed in {"Calls a day": 500, "Minutes to leave": 9, "Standard (min)": 10}.items():
        labelled(app.number_input, label).set_value(typed).run()
    labelled(app.number_input, "Minutes per job").set_value(200).run()
    work.solve.job.wait()
    work.add_scenario(work.scenario, "Before")

    app = settled(app.switch_page("screens/today/page.py"))
    assert "Add a call log" in words(app)
    app.file_uploader[0].set_value(("log.csv", small_log().to_csv(index=False).encode(), ""))
    app.run()
    app = opened("today", today_tab=MODEL_TAB)  # the upload outlasts a reload
    for label in ("Fit the baseline", "Use this baseline"):
        labelled(app.button, label).click()
        settled(app, today_tab=MODEL_TAB)
    return app, work.region_key


def test_a_baseline_replaces_typed_values_is_open_to_correction_and_is_saved(saved, tmp_path):
    app, earlier = fitted_over_typed_values()
    work = app.session_state["workspace"]
    baseline, travel = work.region.baseline, work.region.travel
    assert baseline.standard_minutes == 10
    assert "In use on every page" in words(app)
    assert "Corrected" not in words(app)
    assert [it.title for it in saved.scenarios(earlier).values()] == ["Before"]

    app = opened("plan")
    shown = {it.label: it.value for it in app.number_input}
    assert shown["Calls a day"] == pytest.approx(48, rel=0.1)  # as the log was made
    assert (shown["Minutes to leave"], shown["Standard (min)"]) == (travel.delay_minutes, 10)
    assert "From the log: calls, leaving, job" in words(app)
    work = app.session_state["workspace"]
    work.solve.job.wait()
    region, terms = work.terms()
    today = work.with_operations(emscore.Scenario.today(region, **vars(terms)))
    judged = emscore.with_expected(today)
    assert judged.operations.delay_minutes() == pytest.approx(travel.delay_minutes)
    logged = np.nanmean(emscore.read_calls(work.log.source)[0].minutes["response"])
    assert judged.scorecard.expected.mean_minutes == pytest.approx(logged, rel=0.1)
    simulated = judged.scorecard.expected.mean_utilisation
    assert today.scorecard.busy_fraction == pytest.approx(simulated, rel=0.1)

    labelled(app.number_input, "Minutes to leave").set_value(5).run()
    labelled(app.number_input, "Minutes per job").set_value(90).run()
    path = tmp_path / "work.emsproj"
    emscore.save_project(project_of(work), path)
    saved.erase()
    app = opened("project")
    app.file_uploader[0].set_value((path.name, path.read_bytes(), "")).run()
    if "opening" in app.session_state:
        app.session_state["opening"].wait()
        app.run()
    app.session_state["workspace"].solve.stop()
    app = opened("today")
    assert baseline.verdict in words(app).replace("**", "")
    assert "add log.csv again" in words(app)
    assert "Minutes before a vehicle leaves" in app.warning[-1].value
    assert "On scene" in app.warning[-1].value
