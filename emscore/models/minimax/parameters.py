"""What the planner can set."""

from emscore.geometry.preference_shapes import PreferenceShapes
from emscore.parameters import Parameter
from emscore.travel.directions import DIRECTION_CHOICES

AS_TRAVEL = "travel"
_RANGES, _PREFERENCE = "Satisfaction ranges", "Site preference"

DIRECTIONS = Parameter[str | tuple[float, ...]](
    name="directions",
    kind="numbers",
    label="Directions of travel",
    help="The directions that the streets run in, as degrees anticlockwise from east. Choose a "
    "set, or type two or more, such as 0, 60, 120. The travel times' own are every 45° unless set.",
    default=AS_TRAVEL,
    choices={AS_TRAVEL: "As in the travel times", **DIRECTION_CHOICES},
)
W1 = Parameter[float | None](
    name="w1",
    kind="number",
    label="Weight of the drive to the scene",
    help="What a kilometre from station to scene counts for. Left empty, it comes from the "
    "satisfaction range, or failing that is 1.",
    above=0,
    step=0.5,
)
W2 = Parameter[float | None](
    name="w2",
    kind="number",
    label="Weight of the drive to hospital",
    help="What a kilometre from the scene to its nearest hospital counts for. Left empty, it comes "
    "from the satisfaction range, or failing that is 1.",
    at_least=0,
    step=0.5,
)
SCENE_RANGE = Parameter[tuple[float, ...] | None](
    name="scene_range",
    kind="numbers",
    label="Drive to the scene: ideal, unacceptable",
    unit="km",
    help="Two distances, such as 5, 15. Satisfaction is 1 up to the first and 0 from the second. "
    "The weight is 1 over their difference.",
    at_least=0,
    group=_RANGES,
)
HOSPITAL_RANGE = Parameter[tuple[float, ...] | None](
    name="hospital_range",
    kind="numbers",
    label="Drive to hospital: ideal, unacceptable",
    unit="km",
    help="The same for the drive from the scene to hospital, such as 10, 30.",
    at_least=0,
    group=_RANGES,
)
BLOCKS = Parameter[PreferenceShapes](
    name="blocks",
    kind="shapes",
    label="Preference blocks",
    help="Polygons, each with a value for how well a station would suit it, usually from 0 to 1. "
    "Elsewhere the preference is 0.",
    default=PreferenceShapes(),
    group=_PREFERENCE,
)
SURFACE = Parameter[PreferenceShapes](
    name="surface",
    kind="shapes",
    label="Preference surface",
    help="Points with values, between which the preference changes evenly, or contour polygons.",
    default=PreferenceShapes(),
    group=_PREFERENCE,
)
PEAK = Parameter[tuple[float, ...] | None](
    name="peak",
    kind="numbers",
    label="Preference peak",
    help="A surface from three numbers: the latitude and longitude (or x and y) of the ideal "
    "place, where the preference is 1, and the kilometres over which it falls to 0.",
    group=_PREFERENCE,
)
LEVELS = Parameter[int](
    name="levels",
    kind="whole",
    label="Levels of a surface",
    help="A best site is sought at this many even steps of a surface's preference.",
    default=10,
    at_least=1,
    at_most=200,
    group=_PREFERENCE,
)
MIN_PREFERENCE = Parameter[float](
    name="min_preference",
    kind="number",
    label="Least preference accepted",
    help="Chooses among the sites worth considering: the plan is the one with the shortest worst "
    "route that has at least this preference.",
    default=0.0,
    at_least=0,
    step=0.1,
    group=_PREFERENCE,
)
ROUTES = (DIRECTIONS, W1, W2, SCENE_RANGE, HOSPITAL_RANGE)
PREFERENCES = (BLOCKS, SURFACE, PEAK, LEVELS, MIN_PREFERENCE)
