"""The list of models, in the order in which they were released."""

import re

from emscore.errors import InputError
from emscore.models.availability import malp, mexclp, robust_mexclp
from emscore.models.base.common import SITE_RULES, scoring_terms
from emscore.models.base.model import Model
from emscore.models.capacity import balanced, capacitated_p_median
from emscore.models.classic import lscp, mclp, p_center, p_median, survival
from emscore.models.equity import gini, p_envy
from emscore.models.minimax import minimax
from emscore.models.recommend import recommend
from emscore.text import listing

MODELS = {
    model.name: model
    for model in (
        p_median.MODEL,
        mclp.MODEL,
        lscp.MODEL,
        p_center.MODEL,
        p_envy.MODEL,
        gini.MODEL,
        malp.MALP,
        malp.R_MALP,
        mexclp.MODEL,
        robust_mexclp.MODEL,
        capacitated_p_median.MODEL,
        balanced.MODEL,
        minimax.MODEL,
        recommend.MODEL,
        survival.MODEL,
    )
}
BUILT_IN = frozenset(MODELS)
# What `solve`, `sweep` and `compare` take themselves, beside a model's parameters.
_KEYWORDS = {
    *("model", "region", "method", "time_limit", "seed", "progress", "stop", "locked"),
    "stress_settings",
    *("over", "workers", "cluster", "keep", "fresh", "watch", "models", "scenarios", "today"),
}


def list_models() -> tuple[str, ...]:
    """List the names that `solve`, `sweep` and `compare` take.

    Returns:
        The built-in models, such as `"p-median"`, and then those that
        `emscore.authoring.register_model` has added in this process.
    """
    return tuple(MODELS)


def register_model(model: Model) -> None:
    """Add a model to those that `solve`, `sweep`, `compare`, the flags and project files take.

    It lasts as long as this process. Register it before you start the command line or open a
    project that holds its plans. Registering a name again replaces your earlier model.

    Args:
        model: Its declaration.

    Raises:
        InputError: The name is malformed or a built-in model's; the method `"auto"`, a scoring
            term or a site rule is missing; or a parameter's name is malformed, repeated, a
            keyword of `solve`, `sweep` or `compare`, or another model's for another kind of value.
    """
    if model.name in BUILT_IN or not re.fullmatch(r"[a-z][a-z0-9-]*", model.name):
        raise InputError(
            f"A model cannot be called {model.name!r}. Choose a name that no built-in model has, "
            "of small letters, digits and hyphens, such as 'least-late'."
        )
    if "auto" not in model.methods:
        raise InputError(f"{model.name} needs the method 'auto', which is the default.")
    names = [it.name for it in model.parameters]
    needed = (*scoring_terms(), *(() if model.anywhere else SITE_RULES))
    if missing := [it.name for it in needed if it.name not in names]:
        raise InputError(
            f"{model.name} lacks {listing(missing)}. Add scoring_terms() and SITE_RULES to its "
            "parameters."
        )
    others = [other for other in MODELS.values() if other.name != model.name]
    kinds = {it.name: it.kind for other in others for it in other.parameters}
    for it in model.parameters:
        is_taken = it.name in _KEYWORDS or kinds.get(it.name, it.kind) != it.kind
        if is_taken or names.count(it.name) > 1 or not it.name.isidentifier():
            raise InputError(
                f"{model.name} cannot have a parameter {it.name!r}. Choose a Python name that "
                "means nothing else here."
            )
    MODELS[model.name] = model


def model_named(name: str) -> Model:
    if not isinstance(name, str):  # such as a region, given in the model's place
        raise InputError(
            f"The model's name comes first, such as 'p-median', not a {type(name).__name__}."
        )
    if name not in MODELS:
        raise InputError(f"There is no model {name!r}. The models are {listing(MODELS, most=99)}.")
    return MODELS[name]
