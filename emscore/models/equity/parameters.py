"""The methods of p-envy and gini, and the settings of their tabu search."""

from emscore.models.base.common import SITE_RULES, SKIP_UNREACHABLE
from emscore.models.base.model import AUTO
from emscore.parameters import Parameter
from emscore.solvers.tabu import TabuSettings

METHODS = AUTO | {
    "enumerate": "Try every plan, with proof",
    "exact": "Integer program, for a few dozen zones",
    "tabu": "Tabu search, without proof",
}
_SEARCH = "Tabu search"
TABU_LIST = Parameter[str](
    name="tabu_list",
    kind="choice",
    label="What the search may not repeat",
    help="So that it does not go round in circles, the search bars its latest moves or plans.",
    default="swap",
    choices={"swap": "Recent moves", "solution": "Recent plans"},
    group=_SEARCH,
)
TENURE = Parameter[int](
    name="tabu_tenure",
    kind="whole",
    label="Steps that a bar lasts",
    help="A barred move is still made if it gives the best plan so far.",
    default=TabuSettings.tenure,
    at_least=0,
    at_most=1000,
    group=_SEARCH,
)
REPLICATIONS = Parameter[int | None](
    name="tabu_replications",
    kind="whole",
    label="Searches",
    help="Each starts from another random plan, and the best result is kept. Left empty, "
    f"{TabuSettings.replications}, or fewer in a large region.",
    at_least=1,
    at_most=1000,
    group=_SEARCH,
)
PATIENCE = Parameter[int | None](
    name="tabu_patience",
    kind="whole",
    label="Steps without gain that end a search",
    help="Each step moves one vehicle. Left empty, 20 and two for each vehicle.",
    at_least=1,
    group=_SEARCH,
)
RULES_AND_SEARCH = (*SITE_RULES, SKIP_UNREACHABLE, TABU_LIST, TENURE, REPLICATIONS, PATIENCE)
