"""The list of models, in the order that planners see them."""

from emscore.errors import InputError
from emscore.models.availability import malp, mexclp, r_malp, robust_mexclp
from emscore.models.base.model import Model
from emscore.models.capacity import balanced, capacitated_p_median
from emscore.models.classic import lscp, mclp, p_center, p_median
from emscore.models.equity import gini, p_envy
from emscore.models.minimax import model as minimax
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
        malp.MODEL,
        r_malp.MODEL,
        mexclp.MODEL,
        robust_mexclp.MODEL,
        capacitated_p_median.MODEL,
        balanced.MODEL,
        minimax.MODEL,
    )
}


def list_models() -> tuple[str, ...]:
    """The names that `solve` takes."""
    return tuple(MODELS)


def model_named(name: str) -> Model:
    if not isinstance(name, str):  # such as a region, given in the model's place
        raise InputError(
            f"The model's name comes first, such as 'p-median', not a {type(name).__name__}."
        )
    if name not in MODELS:
        raise InputError(f"There is no model {name!r}. The models are {listing(MODELS, most=99)}.")
    return MODELS[name]
