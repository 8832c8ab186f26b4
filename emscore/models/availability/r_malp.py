"""Maximum availability reformulated: a smaller program, and vehicles may share a site."""

from dataclasses import replace
from functools import partial

from emscore.models.availability import malp
from emscore.models.availability.reliable_cover import solve_availability
from emscore.solvers.coverage.programs import r_malp_program

MODEL = replace(
    malp.MODEL,
    name="r-malp",
    title="Reliable cover, shared sites",
    card=replace(
        malp.MODEL.card,
        goal="Gives the most demand enough vehicles within the standard that one is likely to be "
        "free. A station may hold several.",
        use_when="You promise a reliability, and a station may hold several vehicles.",
        source="Mayadunne, Rajagopalan and Saydam, Reformulation of Maximal Available Coverage "
        "Location Problem: A Technical Note",
    ),
    max_per_site=None,
    solve=partial(solve_availability, published=r_malp_program),
)
