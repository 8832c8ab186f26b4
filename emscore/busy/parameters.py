"""The parameters of a test with busy vehicles."""

from dataclasses import replace
from typing import Any

from emscore.busy.priorities import guessed_urgency
from emscore.parameters import Parameter
from emscore.survival import TITLES, Curve
from emscore.units import VehicleKind

CALLS, STAGES, FLEET, RUNS = "Calls", "Stages of a call", "Shifts and hospitals", "Runs"
# Where neither the planner nor a call log says.
ASSUMED = {
    "on_scene_minutes": 15.0,
    "transport_share": 0.7,
    "to_hospital_minutes": 12.0,
    "handover_minutes": 25.0,
}
USUAL_DAYS = 28.0
_DAY_MINUTES = 1440


def _stage(name: str, label: str, help_: str) -> Parameter[float | None]:
    if name in ASSUMED:
        help_ += f" Left empty, it is the call log's average, or else {ASSUMED[name]:g}."
    return Parameter(
        name=name,
        kind="number",
        label=label,
        unit="minutes",
        help=help_,
        at_least=0,
        at_most=_DAY_MINUTES,
        group=STAGES,
    )


def _spread(name: str, label: str, what: str, default: float) -> Parameter[float]:
    return Parameter(
        name=name,
        kind="number",
        label=label,
        help=f"How much {what} from call to call: the standard deviation as a share of the "
        "average. At 0.3, about two calls in three are within 30% of the average.",
        default=default,
        at_least=0,
        at_most=3,
        step=0.05,
        group=STAGES,
    )


CALLS_PER_HOUR = Parameter[float | None](
    name="calls_per_hour",
    kind="number",
    label="Calls per hour",
    help="In the whole region, on average over the week. Left empty, it is the call log's, or "
    "else an example's own, or a guess from the number of people.",
    above=0,
    step=0.5,
)
SERVICE_MINUTES = Parameter[float | None](
    name="service_minutes",
    kind="number",
    label="Busy time per call",
    unit="minutes",
    help="The average from being sent until free again, wherever the call is. Left empty, it is "
    "built up from the stages of a call, so that a far call takes longer.",
    above=0,
    at_most=10 * _DAY_MINUTES,
    step=5,
)
WHEN_BUSY = Parameter[str](
    name="when_busy",
    kind="choice",
    label="When no vehicle is free",
    help="Calls wait, the most urgent first, or go to another service and count as missed.",
    default="queue",
    choices={"queue": "The call waits", "lost": "The call goes elsewhere"},
    group=CALLS,
)
HOURLY_PATTERN = Parameter[str | tuple[float, ...]](
    name="hourly_pattern",
    kind="numbers",
    label="Calls by hour",
    help="Numbers for equal parts of the day from midnight, such as 1, 2, 3, 2, or 168 for the "
    "hours of the week from Monday. Only their proportions count. Left empty, the call log's "
    "pattern, or else an even one.",
    choices={"even": "The same at all hours"},
    at_least=0,
    at_most=1e9,
    group=CALLS,
)
WEEKDAY_PATTERN = Parameter[tuple[float, ...]](
    name="weekday_pattern",
    kind="numbers",
    label="Calls by weekday",
    help="Seven numbers from Monday. Only their proportions count.",
    at_least=0,
    at_most=1e9,
    group=CALLS,
)
PRIORITY_SHARES = Parameter[tuple[float, ...]](
    name="priority_shares",
    kind="numbers",
    label="Calls by priority",
    help="Such as 10, 50, 40 for priorities 1, 2 and 3, the most urgent first. Left empty, the "
    "call log's priorities, or else one for all calls.",
    above=0,
    at_most=1e9,
    group=CALLS,
)
MOST_URGENT = Parameter[str](
    name="most_urgent",
    kind="choice",
    label="Most urgent in the call log",
    help="Services number their priorities in both directions. Calls with none come last. Left "
    "empty, it is guessed from which calls the log reached soonest, or else the lowest.",
    from_region=guessed_urgency,
    default="lowest",
    choices={
        "lowest": "The lowest, such as 1 or A",
        "highest": "The highest, such as 3 or E",
        "fastest": "Those that the log reached soonest",
    },
    group=CALLS,
)
DISPATCH = _stage(
    "dispatch_minutes",
    "Call to dispatch",
    "Taking the call. Left empty, this and the turnout share the travel settings' delay.",
)
TURNOUT = _stage(
    "turnout_minutes",
    "Dispatch to leaving",
    "The turnout. Left empty, it is what remains of the travel settings' delay.",
)
START_UP = _stage(
    "start_up_minutes",
    "Start-up of a drive",
    "What a drive to a call takes however near that is: getting up to speed, parking, finding the "
    "door. It is part of the travel settings' delay. Left empty, a baseline's, or else 0.",
)
DELAY_SPREAD = _spread("delay_spread", "Spread of the delay", "dispatch and turnout vary", 0.0)
TRAVEL_SPREAD = _spread("travel_spread", "Spread of driving times", "a drive varies", 0.0)
ON_SCENE = _stage("on_scene_minutes", "On scene", "From arriving until leaving.")
TRANSPORT_SHARE = replace(
    _stage("transport_share", "Share taken to hospital", "From 0 to 1."),
    unit="",
    at_most=1,
    step=0.05,
)
TO_HOSPITAL = _stage(
    "to_hospital_minutes", "Driving to hospital", "Used only where no hospital can be routed to."
)
HANDOVER = _stage("handover_minutes", "At the hospital", "The handover, until ready to leave.")
STAGE_SPREAD = _spread(
    "stage_spread", "Spread on scene and at hospital", "these two stages vary", 0.5
)
FREE_AGAIN = Parameter[str](
    name="free_again",
    kind="choice",
    label="A vehicle is free again",
    help="Most crews can be sent from the road as soon as they are clear. With either other choice "
    "a vehicle always sets out from its station.",
    default="station",
    choices={
        "road": "Once clear, from wherever it is",
        "station": "Once back at its station",
        "clear": "At once, with no drive back",
    },
    group=STAGES,
)
CRUISING_SPEED = Parameter[float](
    name="cruising_speed",
    kind="number",
    label="Speed on the way back",
    help="As a share of the speed on a call, for vehicles that can be sent from the road.",
    default=0.7,
    at_least=0.05,
    at_most=1,
    step=0.05,
    group=STAGES,
)
DIVERT = Parameter[bool](
    name="divert",
    kind="switch",
    label="Divert to a more urgent call",
    help="A vehicle on its way to a call turns to a more urgent one that it would reach before any "
    "free vehicle. Its first call then gets the next one.",
    default=False,
    group=STAGES,
)
CALL_PLACES = Parameter[str | None](
    name="call_places",
    kind="choice",
    label="Calls come from",
    help="Spread, they follow the log's own places, or else the zone's area. Left empty, they are "
    "spread for the expected figures, and wherever vehicles are sent from the road.",
    choices={"spread": "All over each zone", "point": "Each zone's one point"},
    group=CALLS,
)
JOB_MINUTES = Parameter[float | None](
    name="job_minutes",
    kind="number",
    label="Length of a job",
    unit="minutes",
    help=(
        "The average from arriving on scene until clear for the next call, with any trip to "
        "hospital. The times on scene and at the hospital are scaled to fit. Left empty, it is "
        "their sum."
    ),
    above=0,
    at_most=_DAY_MINUTES,
    step=5,
)
OFF_DUTY = Parameter[tuple[float, ...]](
    name="off_duty",
    kind="numbers",
    label="Shifts: vehicles off duty",
    help="From, to and how many: 22, 6, 3 stands three vehicles down from 22:00 to 06:00 every "
    "day. Add three more numbers for each further shift. The vehicles that are missed least go "
    "first, and finish their call before they do.",
    at_least=0,
    at_most=10_000,
    group=FLEET,
)
HOSPITAL_ROOM = Parameter[int | None](
    name="hospital_room",
    kind="whole",
    label="Handovers at once at a hospital",
    help="A patient goes to the nearest hospital with room. If none has any, the vehicle waits "
    "where the handover can begin soonest. Left empty, there is always room.",
    at_least=1,
    at_most=1000,
    group=FLEET,
)
LONGEST_MOVE = Parameter[float | None](
    name="longest_move",
    kind="number",
    label="Longest move-up",
    unit="minutes",
    help="A posting table moves no waiting ambulance further than this, at its speed on the way "
    "back. The post then stays empty until one is clear. Left empty, there is no limit.",
    at_least=0,
    at_most=_DAY_MINUTES,
)
KINDS = Parameter[tuple[VehicleKind, ...] | None](
    name="kinds",
    kind="kinds",
    label="Kinds of vehicle",
    help="A table of kind, speed_factor, transports, priorities and hourly_cost. Left empty, every "
    "unit is an ambulance that answers every call.",
)
SURVIVAL = Parameter[Curve | None](
    name="survival",
    kind="curve",
    label="Survival curve",
    help="The chance of surviving a cardiac arrest by the minutes from the call: de-maio, "
    "valenzuela, or your own table of minutes and survival. The two named ones were fitted to "
    "other populations, so their figures are estimates.",
    choices=TITLES,
)
CARDIAC_ARRESTS = Parameter[float | None](
    name="cardiac_arrests",
    kind="number",
    label="Cardiac arrests a year",
    help="In the whole region. With a survival curve, it gives the survivors to expect.",
    above=0,
    at_most=1e7,
    step=10,
)
HOURLY_COST = Parameter[float | None](
    name="hourly_cost",
    kind="number",
    label="Cost of a unit hour",
    help="A vehicle with its crew for an hour on duty, in your currency, where its kind has no "
    "price of its own.",
    at_least=0,
    at_most=1e15,
    step=10,
)
STATION_COST = Parameter[float | None](
    name="station_cost",
    kind="number",
    label="Cost of a station a year",
    help="Of each site at which the plan has a unit, in your currency.",
    at_least=0,
    at_most=1e18,
    step=1000,
)
REPLICATIONS = Parameter[int](
    name="replications",
    kind="whole",
    label="Runs",
    help="Each has calls of its own. Four times as many make the intervals about half as wide.",
    default=20,
    at_least=2,
    at_most=1000,
    group=RUNS,
)
DAYS = Parameter[float](
    name="days",
    kind="number",
    label="Days in each run",
    help=(
        "After the warm-up. Whole weeks give every weekday the same weight. Left empty, 28; or for "
        "the expected figures, as many as bring about 100,000 calls in all."
    ),
    at_least=1,
    at_most=36_500,
    step=7,
    group=RUNS,
)
WARM_UP_DAYS = Parameter[float](
    name="warm_up_days",
    kind="number",
    label="Days of warm-up",
    help="A run starts with every vehicle free, so its first calls are not counted.",
    default=2.0,
    at_least=0,
    at_most=365,
    group=RUNS,
)
SEED = Parameter[int](
    name="seed",
    kind="whole",
    label="Seed",
    help="The same seed gives the same calls, and so the same result.",
    default=0,
    at_least=0,
    at_most=2**32 - 1,
    group=RUNS,
)
HOLD_OUT_SHARE = Parameter[float](
    name="hold_out_share",
    kind="number",
    label="Share of calls held out",
    help="Picked at random, kept out of the fit, and used to try it. A date takes its place.",
    default=0.25,
    above=0,
    below=1,
    step=0.05,
)

AFTER_ARRIVAL: tuple[Parameter[Any], ...] = (
    ON_SCENE,
    TRANSPORT_SHARE,
    TO_HOSPITAL,
    HANDOVER,
    STAGE_SPREAD,
    FREE_AGAIN,
    CRUISING_SPEED,
    DIVERT,
)
OPERATION_PARAMETERS: tuple[Parameter[Any], ...] = (
    *(CALLS_PER_HOUR, JOB_MINUTES, SERVICE_MINUTES),
    *(WHEN_BUSY, HOURLY_PATTERN, WEEKDAY_PATTERN, PRIORITY_SHARES, MOST_URGENT, CALL_PLACES),
    *(DISPATCH, TURNOUT, START_UP, DELAY_SPREAD, TRAVEL_SPREAD),
    *AFTER_ARRIVAL,
    *(OFF_DUTY, HOSPITAL_ROOM, LONGEST_MOVE),
    *(KINDS, SURVIVAL, CARDIAC_ARRESTS, HOURLY_COST, STATION_COST),
)
RUN_PARAMETERS: tuple[Parameter[Any], ...] = (REPLICATIONS, DAYS, WARM_UP_DAYS, SEED)
