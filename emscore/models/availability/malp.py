"""Maximum availability, with one vehicle at a site."""

from functools import partial

from emscore.models.availability.busy_fraction import METHODS
from emscore.models.availability.reliable_cover import PARAMETERS, solve_availability
from emscore.models.base.model import Card, Model
from emscore.solvers.coverage.programs import malp_program

MODEL = Model(
    name="malp",
    title="Reliable cover, one per site",
    card=Card(
        goal="Gives the most demand enough vehicles within the standard that one is likely to be "
        "free. A station holds one.",
        use_when="You promise a reliability, and each station holds one vehicle.",
        trade_off="A zone with one vehicle too few counts for nothing, so vehicles bunch together.",
        source="ReVelle and Hogan, The Maximum Availability Location Problem (1989)",
    ),
    objective_label="Demand reliably covered",
    objective_unit="{demand}",
    maximise=True,
    parameters=PARAMETERS,
    methods=METHODS,
    max_per_site=1,
    solve=partial(solve_availability, published=malp_program),
)
