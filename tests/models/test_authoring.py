"""A model from outside the package: the manual's example, and the release's."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from threading import Event

import numpy as np
import pytest

import emscore
from emscore import authoring
from emscore.models.catalogue import BUILT_IN, MODELS
from tests.models import released_example
from tests.models.brute import Case, random_case
from tests.support import ROOT, matrix_region

PAGE = (ROOT / "docs" / "reference" / "adding-a-model.md").read_text(encoding="utf-8")
MODULE, USAGE, COMMAND, AS_PROGRAM = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
REGION = matrix_region(np.random.default_rng(3).uniform(1, 20, (12, 5)))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    (tmp_path / "least_late.py").write_text(MODULE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("EMSCORE_CACHE_DIR", str(tmp_path / "cache"))
    yield
    sys.modules.pop("least_late", None)
    for name in MODELS.keys() - BUILT_IN:
        del MODELS[name]


@pytest.fixture
def example():
    return import_module("least_late").MODEL


def lateness(case, counts):
    waits = zip(case.demand, case.nearest(counts), strict=True)
    return sum(demand * max(minutes - case.standard, 0) for demand, minutes in waits if demand)


def least_lateness(case):
    return min((lateness(case, counts) for counts in case.plans()), default=np.inf)


def best_for(*fleets):
    return pytest.approx([least_lateness(Case(REGION, {}, fleet, 8)) for fleet in fleets])


def objectives(swept):
    return [point.figure("objective") for point in swept.points]


def python(folder, script, *arguments):
    (folder / "script.py").write_text(script, encoding="utf-8")
    command, env = [sys.executable, "script.py", *arguments], os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("version", ["manual", "program", "release"])
def test_the_example_matches_brute_force(example, version):
    if version == "program":
        exec(AS_PROGRAM, names := {"np": np, "ems": authoring})
        authoring.register_model(replace(example, solve=names["solve_as_program"]))
    elif version == "release":
        MODELS["least-late"] = released_example.MODEL  # as that release's manual had it added
    late_cases = 0
    for case in map(random_case, range(60)):
        asked = {"vehicles": case.vehicles, "standard": case.standard, **case.rules}
        if np.isinf(best := least_lateness(case)):
            with pytest.raises(emscore.InfeasibleError):
                emscore.solve("least-late", case.region, **asked)
            continue
        result = emscore.solve("least-late", case.region, **asked)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))
        assert lateness(case, case.counts_of(result)) == pytest.approx(best)
        late_cases += best > 0
    assert late_cases >= 10


def test_the_searches_need_only_a_cost_and_floors_of_zero(example):
    case = Case(REGION, {}, 2, 8)

    class Lateness:
        def cost(self, counts):
            return lateness(case, counts)

        def move_floors(self, counts, source, targets):
            return np.zeros(len(targets))

        def plan_floors(self, stands):
            return np.zeros(len(stands))

    def solve(request):
        rules, run, settings = request.rules, request.run, authoring.TabuSettings(replications=1)
        [search] = authoring.tabu_search(Lateness(), rules, request.start, settings, run)
        least, _ = authoring.enumerate_plans(Lateness(), rules, run, batch=9).leaders[0]
        return authoring.Answer(
            counts=search.counts, objective=search.cost, bound=least, method="auto"
        )

    authoring.register_model(replace(example, solve=solve))
    result = emscore.solve("least-late", REGION, vehicles=2)
    assert (result.status, [result.objective]) == ("optimal", best_for(2))


def test_comparisons_workers_and_project_files_take_it(tmp_path):
    exec(USAGE, names := {})
    result, swept, path = names["result"], names["swept"], tmp_path / "own.emsproj"
    assert emscore.list_models()[-1] == "least-late"
    assert names["compared"].solved[0].result.objective == result.objective
    assert objectives(swept)[0] == result.objective
    assert [it.text for it in swept.notes if "made up for this example" not in it.text] == []
    assert not (tmp_path / "cache").exists()
    scenario = swept.scenario(3)
    emscore.save_project(emscore.Project(scenario.region).with_scenario(scenario), path)
    assert emscore.load_project(path).scenarios[0].as_json() == scenario.as_json()
    del MODELS["least-late"]
    with pytest.raises(emscore.InputError, match="least-late"):
        emscore.load_project(path)


def test_the_command_line_takes_it(example, tmp_path):
    flags = ["solve", "least-late", "--example", "grid", "--vehicles", "2", "--json"]
    result = emscore.solve("least-late", emscore.load_example("grid"), vehicles=2)
    assert python(tmp_path, COMMAND, *flags)["objective"] == pytest.approx(result.objective)


def test_a_model_in_the_main_script_is_swept_there(tmp_path):
    script = f"""{MODULE}
import emscore, json
from tests.support import matrix_region
swept = emscore.sweep("least-late", matrix_region({REGION.minutes.tolist()}), over="vehicles=1:2")
print(json.dumps(swept.as_json()))
"""
    swept = python(tmp_path, script)
    assert [point["objective"] for point in swept["points"]] == best_for(1, 2)
    assert "this process solved every value" in swept["notes"][0]


def test_a_sweep_in_this_process_drops_the_run_that_was_stopped_and_resumes(example, tmp_path):
    stop, options = Event(), {"over": "vehicles=1:3", "keep": tmp_path / "runs"}

    def solve(request):
        if request[authoring.VEHICLES] == 2:
            stop.set()
        return example.solve(request)

    authoring.register_model(replace(example, solve=solve))
    assert emscore.sweep("least-late", REGION, stop=stop, **options).finished == 1
    swept = emscore.sweep("least-late", REGION, **options)
    assert [point.reused for point in swept.points] == [True, False, False]
    assert objectives(swept) == best_for(1, 2, 3)


def test_a_worker_that_lacks_the_module_says_so(example, tmp_path):
    (tmp_path / "least_late.py").unlink()
    [point] = emscore.sweep("least-late", REGION, over="vehicles=1").points
    assert "cannot import least_late" in point.reason


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": "mclp"}, "cannot be called"),
        ({"name": "Least late"}, "cannot be called"),
        ({"methods": {"exact": "Exact"}}, "needs the method 'auto'"),
        ({"parameters": authoring.SITE_RULES}, "lacks standard"),
        ({"parameters": authoring.scoring_terms()}, "lacks required"),
    ],
)
def test_a_declaration_that_would_not_work_is_refused(example, change, words):
    before = dict(MODELS)
    with pytest.raises(emscore.InputError, match=words):
        authoring.register_model(replace(example, **change))
    assert before == MODELS


@pytest.mark.parametrize("name", ["seed", "over", "standard", "blocks", "grace-time"])
def test_a_parameter_needs_a_name_of_its_own(example, name):
    own = authoring.Parameter(name=name, kind="number", label="Grace", help="Not counted.")
    with pytest.raises(emscore.InputError, match=f"cannot have a parameter '{name}'"):
        authoring.register_model(replace(example, parameters=(*example.parameters, own)))
