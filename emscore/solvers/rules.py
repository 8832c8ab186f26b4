"""Where vehicles may stand, as arrays over the sites. Every method takes its rules from here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emscore.arrays import Flags, Ints
from emscore.run import Run
from emscore.solvers.integer import solve_program
from emscore.solvers.program import Program, Start, diagonal

_NO_LIMIT = 2**40


@dataclass(frozen=True, eq=False)
class FleetVariables:
    """A program's variables for the vehicles at each site, and for whether it has any."""

    vehicles: Ints
    is_open: Ints

    def start(self, counts: Ints, *others: tuple[Ints, ArrayLike]) -> Start:
        parts = [(self.vehicles, counts), *others]
        if self.is_open is not self.vehicles:
            parts.insert(1, (self.is_open, np.sign(counts)))
        variables, values = (np.concatenate(it, axis=None) for it in zip(*parts, strict=True))
        return variables, values


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteRules:
    lower: Ints
    upper: Ints
    today: Ints
    vehicles: int | None  # None where the model chooses the size of the fleet
    max_moves: int | None = None
    max_stations: int | None = None

    @property
    def fleet_size(self) -> int:
        """`vehicles`, for a method that needs a fleet of fixed size."""
        assert self.vehicles is not None
        return self.vehicles

    @property
    def most_stations(self) -> int:
        limits = (self.vehicles, self.max_stations, int(np.count_nonzero(self.upper)))
        return min(limit for limit in limits if limit is not None)

    def moves(self, counts: Ints) -> int:
        """Vehicles taken from where they stand today."""
        return int(np.maximum(self.today - counts, 0).sum())

    def allows(self, counts: Ints) -> bool:
        return bool(
            ((self.lower <= counts) & (counts <= self.upper)).all()
            and self.vehicles in (None, counts.sum())
            and (self.max_moves is None or self.moves(counts) <= self.max_moves)
            and (self.max_stations is None or np.count_nonzero(counts) <= self.max_stations)
        )

    def allows_moves(self, counts: Ints, sources: Ints, targets: Ints | int) -> Flags:
        """Whether one vehicle may go from each source to each target; the two broadcast."""
        leaving, arriving = counts[sources], counts[targets]
        allowed = (leaving > self.lower[sources]) & (arriving < self.upper[targets])
        if self.max_moves is not None and self.moves(counts) >= self.max_moves:
            allowed &= (leaving > self.today[sources]) | (arriving < self.today[targets])
        if self.max_stations is not None and np.count_nonzero(counts) >= self.max_stations:
            allowed &= (leaving == 1) | (arriving > 0)
        return np.asarray(allowed & (sources != targets))

    def fewest_moves(self) -> int:
        """The moves that the limits per site and the size of the fleet force."""
        kept = int(np.minimum(self.today, self.upper).sum())
        if self.vehicles is not None:
            kept = min(kept, self.vehicles - int(np.maximum(self.lower - self.today, 0).sum()))
        return int(self.today.sum()) - kept

    def add_to(self, program: Program, *, needs_open: bool = False) -> FleetVariables:
        """Add the vehicles and their rules. Unless it is needed, `is_open` may pass 1."""
        sites = len(self.upper)
        vehicles = program.add_variables(sites, lower=self.lower, upper=self.upper, integer=True)
        is_open = vehicles
        if self.vehicles is not None:
            program.require(
                (np.ones(sites), vehicles), at_least=self.vehicles, at_most=self.vehicles
            )
        if (needs_open or self.max_stations is not None) and self.upper.max() > 1:
            is_open = program.add_variables(sites, upper=1, integer=True)
            program.require((1, vehicles), (-1, is_open), at_least=0)
            program.require((1, vehicles), (diagonal(-self.upper), is_open), at_most=0)
        if self.max_stations is not None:
            program.require((np.ones(sites), is_open), at_most=self.max_stations)
        if self.max_moves is not None and len(staffed := np.flatnonzero(self.today)):
            taken = program.add_variables(len(staffed))
            program.require((1, taken), (1, vehicles[staffed]), at_least=self.today[staffed])
            program.require((np.ones(len(staffed)), taken), at_most=self.max_moves)
        return FleetVariables(vehicles, is_open)

    def any_plan(self, rng: np.random.Generator) -> Ints | None:
        """A random plan within the rules, for a fleet of fixed size; None if there is none."""
        counts = self.filled(self.lower, rng.permutation(len(self.lower)))
        if self.allows(counts):
            return counts
        # Only a limit on stations together with one on moves gets here. The program is tiny.
        program = Program()
        fleet = self.add_to(program)
        return solve_program(program, Run()).whole(fleet.vehicles)

    def filled(self, counts: Ints, order: Ints) -> Ints:
        """The plan with the rest of the fleet added: where it stands today, or else in order."""
        counts = counts.copy()
        if self.max_moves is not None:
            fill_in_order(counts, np.minimum(self.today, self.upper), order, self.fleet_size)
        if self.max_stations is not None:
            roomiest = np.lexsort((-self.upper[order], counts[order] == 0))
            order = order[roomiest][: self.max_stations]
        fill_in_order(counts, np.minimum(self.upper, 1), order, self.fleet_size)
        fill_in_order(counts, self.upper, order, self.fleet_size)
        return counts


def kernel_limits(rules: SiteRules) -> tuple[Ints, Ints, Ints, int, int]:
    """Least, most and today's by site, and the limits on moves and stations, for Numba."""
    lower, upper, today = (it.astype(np.int64) for it in (rules.lower, rules.upper, rules.today))
    limits = (rules.max_moves, rules.max_stations)
    moves, stations = (_NO_LIMIT if it is None else min(it, _NO_LIMIT) for it in limits)
    return lower, upper, today, moves, stations


def fill_in_order(counts: Ints, limits: Ints, order: Ints, fleet_size: int) -> None:
    """Raise the counts towards their limits, in order, until the fleet is used up."""
    room = np.maximum(limits - counts, 0)[order]
    counts[order] += np.clip(fleet_size - counts.sum() - (np.cumsum(room) - room), 0, room)
