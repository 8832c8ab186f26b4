"""Envy: how much longer a zone waits than each zone that is better off."""

import math

import numpy as np
from scipy.special import gammaln, logsumexp

from emscore.arrays import Floats, Ints
from emscore.errors import InputError
from emscore.messages import see
from emscore.scoring.terms import Terms
from emscore.text import counted

WEIGHTINGS = {
    "linear": "Falling evenly",
    "equal": "All equal",
    "larson": "By the chance of being sent (Larson)",
}
DEFAULT_DEPTH = 10


def envy_weights(terms: Terms, vehicles: int) -> Floats:
    """The weight of the nearest vehicle, the second nearest and so on. They add up to 1."""
    if isinstance(terms.weights, str):
        depth = terms.envy_depth or min(vehicles, DEFAULT_DEPTH)
        weights = _named_weights(terms.weights, depth, terms.busy_fraction(vehicles))
    else:
        weights = np.array(terms.weights, dtype=float)
        if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any()):
            raise InputError(f"The weights {see('weights')} must be 0 or more, and not all 0.")
        if terms.envy_depth not in (None, len(weights)):
            raise InputError(
                f"There are {counted(len(weights), 'weight')} {see('weights')}, but envy is to "
                f"count {terms.envy_depth} vehicles {see('envy_depth')}. Leave the second out."
            )
    weights = np.trim_zeros(weights / weights.max(), "b")
    return np.asarray(weights / weights.sum())


def _named_weights(name: str, depth: int, busy: float) -> Floats:
    if name not in WEIGHTINGS:
        raise InputError(
            f"The weights are numbers, or one of {', '.join(WEIGHTINGS)}: not {name!r}."
        )
    if name == "linear":
        return np.arange(depth, 0, -1, dtype=float)
    # As the fleet nears overload, Larson's weights tend to equal ones.
    return np.ones(depth) if name == "equal" or busy >= 1 else larson_weights(depth, busy)


def larson_weights(vehicles: int, busy: float) -> Floats:
    """The chance that a call gets its l-th nearest vehicle in an M/M/q queue, for each l.

    These are equations 9 to 11 of Chanta and others, in logarithms so that large fleets do not
    overflow. They add up to the chance of not waiting.
    """
    if busy == 0:
        return np.ones(1)
    q, k = vehicles, np.arange(vehicles + 1)
    log_states = k * math.log(q * busy) - gammaln(k + 1)
    log_states[-1] -= math.log1p(-busy)
    log_states -= logsumexp(log_states)
    weights = np.empty(q)
    for ahead in range(q):
        out = np.arange(ahead, q)
        # With `out` vehicles busy at random, the first `ahead` are among them and the next is not.
        log_chance = (
            gammaln(out + 1) - gammaln(out - ahead + 1) + gammaln(q - ahead) - gammaln(q + 1)
        )
        weights[ahead] = np.exp(log_states[out] + log_chance) @ (q - out)
    return weights


def ranked_minutes(minutes: Floats, counts: Ints, depth: int) -> Floats:
    """By zone, the times from its `depth` nearest vehicles, nearest first."""
    stands = np.repeat(np.arange(len(counts)), np.minimum(counts, depth))
    return np.sort(minutes[:, stands], axis=1)[:, :depth]


def zone_envy(ranked: Floats, weights: Floats) -> Floats:
    """By zone, the weighted sum of its minutes over every zone that is served sooner.

    It is infinite for a zone that lacks a route from one of the vehicles that count.
    """
    envy = np.zeros(len(ranked))
    for times, weight in zip(ranked.T, weights, strict=True):
        if weight:
            order = np.argsort(times)[: np.isfinite(times).sum()]
            # Each step up to the next time counts once for every zone below it.
            steps = np.diff(times[order]) * np.arange(1, len(order))
            envy[order[1:]] += weight * np.cumsum(steps)
            envy[np.isinf(times)] = np.inf
    return envy


def total_envy(minutes: Floats, demand: Floats, counts: Ints, weights: Floats) -> float:
    """The zones' envy, weighted by their share of demand. A zone without demand can be envied."""
    envy = zone_envy(ranked_minutes(minutes, counts, len(weights)), weights)
    return float(np.average(envy[demand > 0], weights=demand[demand > 0]))
