"""Decide where ambulances stand.

The names below are the public interface, with `emscore.authoring` for those who write models.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

# The one list of public names: type checkers and the docs read it, and so does `_HOMES` below.
if TYPE_CHECKING:
    from emscore.busy.assumptions import operations_for as operations_for
    from emscore.busy.calibration.calibrate import calibrate as calibrate
    from emscore.busy.evaluate import evaluate as evaluate
    from emscore.busy.evaluate import stress_test as stress_test
    from emscore.busy.standards_table import standards_from as standards_from
    from emscore.errors import EmsError as EmsError
    from emscore.errors import InfeasibleError as InfeasibleError
    from emscore.errors import InputError as InputError
    from emscore.errors import ServiceError as ServiceError
    from emscore.files.calls.read import read_calls as read_calls
    from emscore.files.examples import load_example as load_example
    from emscore.files.places.plans import read_plan as read_plan
    from emscore.files.places.site_table import site_table as site_table
    from emscore.files.places.site_table import with_sites as with_sites
    from emscore.files.region.load import load_region as load_region
    from emscore.models.catalogue import list_models as list_models
    from emscore.models.solve import solve as solve
    from emscore.operations import Operations as Operations
    from emscore.operations import VehicleKind as VehicleKind
    from emscore.plan import Plan as Plan
    from emscore.plan import Result as Result
    from emscore.plan import Unit as Unit
    from emscore.project.archive import load_project as load_project
    from emscore.project.archive import save_project as save_project
    from emscore.project.project import Project as Project
    from emscore.region import Region as Region
    from emscore.render.export.formats import export as export
    from emscore.render.map.scene import MapOptions as MapOptions
    from emscore.render.report.write import report as report
    from emscore.scoring.comparison import Comparison as Comparison
    from emscore.scoring.scenario import Scenario as Scenario
    from emscore.scoring.scorecard import Scorecard as Scorecard
    from emscore.standards import Standard as Standard
    from emscore.study.compare.comparison import compare as compare
    from emscore.study.recommend.fleet_size import smallest_fleet as smallest_fleet
    from emscore.study.recommend.improve import improve_plan as improve_plan
    from emscore.study.sweep.points import Sweep as Sweep
    from emscore.study.sweep.sweep import sweep as sweep

# Loaded on first use, so that a solver's worker process does not wait for the map libraries.
_HOMES = {
    alias.name: str(node.module)
    for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
    if alias.asname
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'emscore' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
