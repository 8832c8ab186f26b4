"""Maximum availability, and its reformulation: a smaller program, in which sites may be shared."""

from dataclasses import replace
from functools import partial

from emscore.models.availability.reliable_cover import PARAMETERS, solve_availability
from emscore.models.base.model import AUTO, EXACT, SEARCH, Card, Model
from emscore.solvers.coverage.programs import malp_program, r_malp_program

MALP = Model(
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
    objective_meaning="This demand has so many vehicles in reach that one is free as often as "
    "you asked.",
    maximise=True,
    parameters=PARAMETERS,
    methods=AUTO | EXACT | SEARCH,
    max_per_site=1,
    solve=partial(solve_availability, published=malp_program),
)
R_MALP = replace(
    MALP,
    name="r-malp",
    title="Reliable cover, shared sites",
    card=replace(
        MALP.card,
        goal="Gives the most demand enough vehicles within the standard that one is likely to be "
        "free. A station may hold several.",
        use_when="You promise a reliability, and a station may hold several vehicles.",
        source="Mayadunne, Rajagopalan and Saydam, Reformulation of Maximal Available Coverage "
        "Location Problem: A Technical Note",
    ),
    max_per_site=None,
    solve=partial(solve_availability, published=r_malp_program),
)
