"""How hard each station's vehicles work, for the shadings and the tooltips."""

import numpy as np

from emscore.arrays import Floats
from emscore.findings import Figure
from emscore.scoring.scenario import Scenario


def loads_per_vehicle(scenario: Scenario) -> Floats:
    """By site, with the nearest vehicle sent and every vehicle free; 0 where there is none."""
    loads = np.zeros(len(scenario.region.sites))
    loads[scenario.counts > 0] = [it.load_per_vehicle for it in scenario.scorecard.by_station]
    return loads


def capacity_of(scenario: Scenario) -> float | None:
    """The most load for one vehicle, where the plan's model has such a limit."""
    figures = (it for it in scenario.findings if isinstance(it, Figure))
    return next((float(it.value) for it in figures if it.key == "capacity" and it.value), None)


def time_busy(scenario: Scenario) -> Floats | None:
    """By site, the mean share of their time on duty that its vehicles are expected to be out."""
    expected, sites = scenario.scorecard.expected, scenario.region.sites
    if expected is None or not expected.utilisation:
        return None
    busy = np.zeros(len(sites))
    by_site = expected.utilisation
    busy[sites.positions(by_site)] = [np.mean(shares) for shares in by_site.values()]
    return busy
