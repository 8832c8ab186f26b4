"""Gini: the zones' nearest times as equal as they can be, each zone counted once."""

from dataclasses import replace

import numpy as np

from emscore.findings import Figure
from emscore.models.base.common import VEHICLES, scoring_terms
from emscore.models.base.model import Answer, Card, Model, Request
from emscore.models.base.reach import zones_to_serve
from emscore.models.equity.findings import envy_by_zone, lorenz_curves
from emscore.models.equity.least_inequality import least_inequality
from emscore.models.equity.parameters import METHODS, RULES_AND_SEARCH
from emscore.parameters import Parameter
from emscore.region import Note
from emscore.scoring.statistics import gini
from emscore.solvers.equity.objective import Inequality

GINI_OBJECTIVE = Parameter[str](
    name="gini_objective",
    kind="choice",
    label="Measure of inequality",
    help="The coefficient sets the differences between zones against the mean time, so longer "
    "waits all round make it smaller. Its numerator is the differences alone, in minutes.",
    default="coefficient",
    choices={"coefficient": "Gini coefficient", "numerator": "Sum of differences"},
)


def _solve(request: Request) -> Answer:
    region, served = request.region, zones_to_serve(request)
    measure = request[GINI_OBJECTIVE]
    relative = measure == "coefficient"
    goal = Inequality(
        minutes=region.minutes,
        shares=np.ones(len(region.zones)),
        weights=np.array([1.0 if relative else 2.0]),  # the numerator takes each pair both ways
        needs_routes=served.chosen,
        relative=relative,
    )
    answer = least_inequality(request, served, goal, name=GINI_OBJECTIVE.choices[measure])
    nearest = region.minutes[:, answer.counts > 0].min(axis=1)
    routed = nearest[np.isfinite(nearest)]
    coefficient = gini(routed, np.ones(len(routed)))
    figure = Figure(
        key="gini",
        label="Gini coefficient",
        value=coefficient,
        text=f"{coefficient:.3f}",
        meaning="0 when all zones wait the same, and near 1 when one zone does all the waiting. "
        "Every zone counts once, whatever its demand.",
    )
    in_minutes = Note(
        "Inequality is here the sum of the differences between every two zones, both ways round, "
        "in minutes. Another plan may have a lower Gini coefficient."
    )
    return replace(
        answer,
        objective=coefficient if relative else answer.objective,
        notes=answer.notes if relative else (in_minutes, *answer.notes),
        findings=(
            figure,
            envy_by_zone(region, answer.counts, np.ones(1)),
            lorenz_curves(region, answer.counts, by_demand=False),
            *answer.findings,
        ),
    )


MODEL = Model(
    name="gini",
    title="Most equal waits",
    card=Card(
        goal="Makes the zones' response times as equal as they can be, even if all get longer.",
        use_when="Every zone has the same claim, whatever its population, or you want to see what "
        "strict equality would cost.",
        trade_off="Equality can be had by making everyone wait longer, and this model often does: "
        "it may put the vehicles far from everybody. Check the mean time and the coverage.",
        source="Chanta, Mayorga, Kurz and McLay, The Minimum p-Envy Location Problem (2011)",
    ),
    objective_label="Inequality between zones",
    objective_unit="",
    objective_meaning="It is 0 when all zones wait alike. As a Gini coefficient it is at most 1.",
    parameters=(VEHICLES, GINI_OBJECTIVE, *scoring_terms(), *RULES_AND_SEARCH),
    methods=METHODS,
    max_per_site=1,
    solve=_solve,
)
