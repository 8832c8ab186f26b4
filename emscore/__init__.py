"""Decide where ambulances stand.

The names below are the public interface, with `emscore.authoring` for those who write models.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emscore.busy.assumptions import operations_for
    from emscore.busy.baseline.fit import baseline
    from emscore.busy.calibration.calibrate import calibrate
    from emscore.busy.evaluate import evaluate, stress_test, with_expected
    from emscore.busy.standards_table import standards_from
    from emscore.changes import Changes, Growth, NewHospital, NewZone, SlowerHandover
    from emscore.errors import EmsError, InfeasibleError, InputError, ServiceError
    from emscore.files.calls.read import read_calls
    from emscore.files.examples import load_example
    from emscore.files.places.plans import read_plan, read_posts
    from emscore.files.places.site_table import site_table, with_sites
    from emscore.files.places.today import with_today
    from emscore.files.region.load import load_region
    from emscore.files.service.changes import with_changes
    from emscore.files.service.kinds import read_kinds
    from emscore.future.apply import without_changes
    from emscore.models.catalogue import list_models
    from emscore.models.solve import solve
    from emscore.operations import Operations
    from emscore.plan import Plan, Result
    from emscore.project.archive import load_project, save_project
    from emscore.project.project import Project
    from emscore.region import Region
    from emscore.render.export.formats import export
    from emscore.render.map.scene import MapOptions
    from emscore.render.report.write import report
    from emscore.scoring.comparison import Comparison
    from emscore.scoring.scenario import Scenario
    from emscore.scoring.scorecard import Scorecard
    from emscore.standards import Standard
    from emscore.study.compare.comparison import compare
    from emscore.study.futures.grid import across_futures
    from emscore.study.futures.outlook import outlook
    from emscore.study.history.history import History, history
    from emscore.study.posts.posts import posts
    from emscore.study.recommend.fleet_size import smallest_fleet
    from emscore.study.recommend.improve import improve_plan
    from emscore.study.recommend.recommend import recommend
    from emscore.study.roster.one_more import one_more_shift
    from emscore.study.roster.roster import Roster, roster
    from emscore.study.sweep.points import Sweep
    from emscore.study.sweep.sweep import sweep
    from emscore.units import Post, Unit, VehicleKind

# Loaded on first use, so that a solver's worker process does not wait for the map libraries.
_HOMES = {
    "Changes": "changes",
    "Comparison": "scoring.comparison",
    "EmsError": "errors",
    "Growth": "changes",
    "History": "study.history.history",
    "InfeasibleError": "errors",
    "InputError": "errors",
    "MapOptions": "render.map.scene",
    "NewHospital": "changes",
    "NewZone": "changes",
    "Operations": "operations",
    "Plan": "plan",
    "Post": "units",
    "Project": "project.project",
    "Region": "region",
    "Result": "plan",
    "Roster": "study.roster.roster",
    "Scenario": "scoring.scenario",
    "Scorecard": "scoring.scorecard",
    "ServiceError": "errors",
    "SlowerHandover": "changes",
    "Standard": "standards",
    "Sweep": "study.sweep.points",
    "Unit": "units",
    "VehicleKind": "units",
    "across_futures": "study.futures.grid",
    "baseline": "busy.baseline.fit",
    "calibrate": "busy.calibration.calibrate",
    "compare": "study.compare.comparison",
    "evaluate": "busy.evaluate",
    "export": "render.export.formats",
    "history": "study.history.history",
    "improve_plan": "study.recommend.improve",
    "list_models": "models.catalogue",
    "load_example": "files.examples",
    "load_project": "project.archive",
    "load_region": "files.region.load",
    "one_more_shift": "study.roster.one_more",
    "operations_for": "busy.assumptions",
    "outlook": "study.futures.outlook",
    "posts": "study.posts.posts",
    "read_calls": "files.calls.read",
    "read_kinds": "files.service.kinds",
    "read_plan": "files.places.plans",
    "read_posts": "files.places.plans",
    "recommend": "study.recommend.recommend",
    "report": "render.report.write",
    "roster": "study.roster.roster",
    "save_project": "project.archive",
    "site_table": "files.places.site_table",
    "smallest_fleet": "study.recommend.fleet_size",
    "solve": "models.solve",
    "standards_from": "busy.standards_table",
    "stress_test": "busy.evaluate",
    "sweep": "study.sweep.sweep",
    "with_changes": "files.service.changes",
    "with_expected": "busy.evaluate",
    "with_sites": "files.places.site_table",
    "with_today": "files.places.today",
    "without_changes": "future.apply",
}

__all__ = [
    "Changes",
    "Comparison",
    "EmsError",
    "Growth",
    "History",
    "InfeasibleError",
    "InputError",
    "MapOptions",
    "NewHospital",
    "NewZone",
    "Operations",
    "Plan",
    "Post",
    "Project",
    "Region",
    "Result",
    "Roster",
    "Scenario",
    "Scorecard",
    "ServiceError",
    "SlowerHandover",
    "Standard",
    "Sweep",
    "Unit",
    "VehicleKind",
    "across_futures",
    "baseline",
    "calibrate",
    "compare",
    "evaluate",
    "export",
    "history",
    "improve_plan",
    "list_models",
    "load_example",
    "load_project",
    "load_region",
    "one_more_shift",
    "operations_for",
    "outlook",
    "posts",
    "read_calls",
    "read_kinds",
    "read_plan",
    "read_posts",
    "recommend",
    "report",
    "roster",
    "save_project",
    "site_table",
    "smallest_fleet",
    "solve",
    "standards_from",
    "stress_test",
    "sweep",
    "with_changes",
    "with_expected",
    "with_sites",
    "with_today",
    "without_changes",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'emscore' has no attribute {name!r}")
    return getattr(import_module(f"emscore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
