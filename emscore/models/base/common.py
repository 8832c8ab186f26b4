"""The parameters that several models share."""

from dataclasses import replace
from typing import Any

from emscore.parameters import Parameter
from emscore.region import Region
from emscore.scoring import terms
from emscore.scoring.envy import DEFAULT_DEPTH, WEIGHTINGS

RULES = "Site rules"
SCORING = "Scoring assumptions"
MOST_VEHICLES = 10_000


def _fleet_today(region: Region) -> int | None:
    return int(region.sites.today.sum()) or None


VEHICLES = Parameter[int](
    name="vehicles",
    kind="whole",
    label="Vehicles",
    help="How many ambulances to place. By default, as many as stand at the sites today.",
    from_region=_fleet_today,  # no lambda: a registered model is pickled for a sweep's workers
    required=True,
    at_least=1,
    at_most=MOST_VEHICLES,
)
"""The size of the fleet: today's, by default. A model without it chooses the size itself."""
STANDARD = Parameter[float](
    name="standard",
    kind="number",
    label="Response standard",
    unit="minutes",
    help="A zone is covered when a vehicle can be there within this time, delay included.",
    default=terms.DEFAULT_STANDARD_MINUTES,
    above=0,
    step=0.5,
)
"""The response standard in minutes, 8 by default. It is among the `scoring_terms`."""
BUSY = Parameter[float | None](
    name="busy",
    kind="number",
    label="Busy fraction",
    help="The share of the time that a vehicle is out on a call. Left empty, it is worked out from "
    f"the calls per hour, or failing those taken as {terms.DEFAULT_BUSY_FRACTION:g}.",
    at_least=0,
    below=1,
    step=0.05,
    group=SCORING,
)
CALLS_PER_HOUR = Parameter[float | None](
    name="calls_per_hour",
    kind="number",
    label="Calls per hour",
    help="In the whole region, on average over the week.",
    above=0,
    step=0.5,
    group=SCORING,
)
SERVICE_MINUTES = Parameter[float | None](
    name="service_minutes",
    kind="number",
    label="Busy time per call",
    unit="minutes",
    help="From being sent until free again. Left empty, the busy fraction takes it from "
    f"a baseline or the minutes per job, or else as {terms.DEFAULT_SERVICE_MINUTES:g}.",
    above=0,
    step=5,
    group=SCORING,
)
WEIGHTS = Parameter[str | tuple[float, ...]](
    name="weights",
    kind="numbers",
    label="Envy weights",
    help="How much the nearest vehicle counts in envy, the second nearest, and so on. Choose a "
    "rule, or type numbers such as 0.6, 0.4; they are scaled to add up to 1.",
    default="linear",
    choices=WEIGHTINGS,
    at_least=0,
    group=SCORING,
)
ENVY_DEPTH = Parameter[int | None](
    name="envy_depth",
    kind="whole",
    label="Vehicles that count in envy",
    help="How many of each zone's nearest vehicles get a weight by the rule. Left empty, all of "
    f"them, up to {DEFAULT_DEPTH}.",
    at_least=1,
    at_most=1000,
    group=SCORING,
)
REQUIRED = Parameter[tuple[str, ...]](
    name="required",
    kind="sites",
    label="Sites that must have a vehicle",
    help="Each keeps at least one vehicle, as do those marked required in the sites file.",
    default=(),
    group=RULES,
)
FORBIDDEN = Parameter[tuple[str, ...]](
    name="forbidden",
    kind="sites",
    label="Sites that must stay empty",
    help="No vehicle stands at these, nor at those marked forbidden in the sites file.",
    default=(),
    group=RULES,
)
MAX_PER_SITE = Parameter[int | None](
    name="max_per_site",
    kind="whole",
    label="Most vehicles at one site",
    help="Left empty, the model's own limit applies. A lower limit in the sites file still holds.",
    at_least=1,
    group=RULES,
)
MAX_STATIONS = Parameter[int | None](
    name="max_stations",
    kind="whole",
    label="Most stations",
    help="How many sites may have vehicles. Left empty, there is no limit.",
    at_least=1,
    group=RULES,
)
MAX_MOVES = Parameter[int | None](
    name="max_moves",
    kind="whole",
    label="Most vehicles moved",
    help="How many vehicles may be taken from where they stand today, to be moved or withdrawn. "
    "Left empty, there is no limit.",
    at_least=0,
    group=RULES,
)
EXISTING_ONLY = Parameter[bool](
    name="existing_only",
    kind="switch",
    label="Existing stations only",
    help="Vehicles may stand only at today's stations, also those that are empty today.",
    default=False,
    group=RULES,
)
SKIP_UNREACHABLE = Parameter[bool](
    name="skip_unreachable",
    kind="switch",
    label="Leave out zones that no site reaches",
    help="Plan for the other zones instead of refusing. The scorecard still counts every zone.",
    default=False,
    group=RULES,
)
"""The switch that `zones_to_serve` reads, off by default. A model that calls that declares it."""

SITE_RULES: tuple[Parameter[Any], ...] = (
    REQUIRED,
    FORBIDDEN,
    MAX_PER_SITE,
    MAX_STATIONS,
    MAX_MOVES,
    EXISTING_ONLY,
)
"""`required`, `forbidden`, `max_per_site`, `max_stations`, `max_moves` and `existing_only`.

A model gets them as `Request.rules`.
"""


def scoring_terms(*central: Parameter[Any]) -> tuple[Parameter[Any], ...]:
    """Give the parameters on which a plan is scored, which every model must declare.

    Args:
        *central: Those of them that shape this model's plan. The dashboard shows these with the
            main parameters, as it always does the standard, and folds the others away.

    Returns:
        `standard`, `busy`, `calls_per_hour`, `service_minutes`, `weights` and `envy_depth`.
    """
    every = (STANDARD, BUSY, CALLS_PER_HOUR, SERVICE_MINUTES, WEIGHTS, ENVY_DEPTH)
    groups = dict.fromkeys(central, "")
    if BUSY in central:  # then these two shape the plan, and not only its score
        groups |= dict.fromkeys((CALLS_PER_HOUR, SERVICE_MINUTES), "Busy fraction from the calls")
    return tuple(replace(it, group=groups[it]) if it in groups else it for it in every)


def first_fleet(region: Region) -> int:
    """A fleet to open with where none is known: five, or as many as there is room for."""
    sites = region.sites
    return max(int(sites.required.sum()), min(5, int((~sites.forbidden).sum())))
