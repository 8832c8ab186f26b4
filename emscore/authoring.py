"""Everything that it takes to write a model of your own, under names that will last.

Declare a `Model`, whose `solve` function turns a `Request` into an `Answer`, and give it to
`register_model`. The manual's page "Adding a model" has a whole example.
"""

from emscore.findings import Chart, Figure, Series, Table, ZoneValues
from emscore.models.base.common import (
    SITE_RULES,
    SKIP_UNREACHABLE,
    STANDARD,
    VEHICLES,
    scoring_terms,
)
from emscore.models.base.model import AUTO, Answer, Card, Model, Request
from emscore.models.base.reach import require_routes, zones_to_serve
from emscore.models.catalogue import register_model
from emscore.parameters import Parameter
from emscore.region import Note
from emscore.solvers.enumeration import enumerate_plans
from emscore.solvers.integer import solve_program
from emscore.solvers.nearest.problems import least_total_time
from emscore.solvers.program import Program
from emscore.solvers.tabu import TabuSettings, tabu_search

__all__ = [
    "AUTO",
    "SITE_RULES",
    "SKIP_UNREACHABLE",
    "STANDARD",
    "VEHICLES",
    "Answer",
    "Card",
    "Chart",
    "Figure",
    "Model",
    "Note",
    "Parameter",
    "Program",
    "Request",
    "Series",
    "Table",
    "TabuSettings",
    "ZoneValues",
    "enumerate_plans",
    "least_total_time",
    "register_model",
    "require_routes",
    "scoring_terms",
    "solve_program",
    "tabu_search",
    "zones_to_serve",
]
