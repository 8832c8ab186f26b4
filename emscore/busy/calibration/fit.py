"""The simulation's response model, fitted by percentiles so that stray times weigh little."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from emscore.arrays import Floats
from emscore.busy.queueing.in_time import lognormal_factors

_LEVELS = np.array([0.1, 0.25, 0.5, 0.75, 0.9])
_DRAWS = 1021
SLOWEST, FASTEST, WIDEST_SPREAD = 0.1, 10.0, 3.0


@dataclass(frozen=True, kw_only=True)
class Fit:
    """Response = dispatch + turnout + drive / speed_ratio, each with its own lognormal spread."""

    delay_minutes: float
    speed_ratio: float  # over the speeds that the drives were worked out with
    delay_spread: float
    travel_spread: float
    dispatch_share: float  # of the delay; it is given, not fitted

    def draws(self, drive: Floats) -> Floats:
        """Evenly spread responses, a row for each drive."""
        # A lattice covers the three chances far more evenly than random numbers would.
        normal = ndtri((np.outer([1, 306, 725], np.arange(_DRAWS)) % _DRAWS + 0.5) / _DRAWS)
        split = np.array([self.dispatch_share, 1 - self.dispatch_share])
        delay = self.delay_minutes * split @ lognormal_factors(self.delay_spread, normal[1:])
        pace = lognormal_factors(self.travel_spread, normal[0]) / self.speed_ratio
        return np.asarray(delay + np.outer(drive, pace))

    def percentiles(self, drive: Floats, levels: Floats) -> Floats:
        """For each call on its own: a row for each level."""
        grid = np.r_[0, np.geomspace(0.2, max(drive.max(), 1), 20)]
        table = np.sort(self.draws(grid), axis=1)[:, (levels * _DRAWS).astype(int)]
        return np.array([np.interp(drive, grid, column) for column in table.T])

    def pooled(self, drive: Floats, levels: Floats) -> Floats:
        """The percentiles of all these calls together."""
        typical = np.quantile(drive, (np.arange(200) + 0.5) / 200)
        return np.asarray(np.quantile(self.draws(typical), levels))


def fit_responses(drive: Floats, minutes: Floats, dispatch_share: float) -> Fit:
    """Quantile regression on the logs, at the 10th, 25th, 50th, 75th and 90th percentiles."""
    logs, usual = np.log(minutes), float(np.median(minutes))

    def fit_of(values: Floats) -> Fit:
        return Fit(
            delay_minutes=float(values[0] * usual),
            speed_ratio=float(np.exp(values[1])),
            delay_spread=float(values[2]),
            travel_spread=float(values[3]),
            dispatch_share=dispatch_share,
        )

    def loss(values: Floats) -> float:
        misses = logs - np.log(np.maximum(fit_of(values).percentiles(drive, _LEVELS), 1e-3))
        return float((misses * (_LEVELS[:, None] - (misses < 0))).mean())

    bounds = np.array([(0, 2), np.log([SLOWEST, FASTEST]), *[(0, WIDEST_SPREAD)] * 2])
    ratio = np.clip(np.log(max(np.median(drive), 1e-3) / (0.6 * usual)), -2, 2)
    best = np.array([0.4, ratio, 0.4, 0.3])
    for step in (0.25, 0.08):  # begun afresh once, since a simplex can flatten against a bound
        steps = np.diag(np.where(best + step > bounds[:, 1], -step, step))
        options = {"initial_simplex": np.vstack([best, best + steps]), "xatol": 2e-3, "fatol": 1e-6}
        best = minimize(loss, best, method="Nelder-Mead", bounds=bounds, options=options).x
    return fit_of(best)
