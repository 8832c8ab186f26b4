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
    """A program's variables for the vehicles at each site, and for whether it has any.

    Attributes:
        vehicles: By site, the number of the variable that counts its vehicles.
        is_open: By site, the number of a variable that is 0 without a vehicle and otherwise at
            least 1. It is exactly 1 if `add_to` was given `needs_open`.
    """

    vehicles: Ints
    is_open: Ints

    def start(self, counts: Ints, *others: tuple[Ints, ArrayLike]) -> Start:
        """A `start` for `solve_program`.

        Args:
            counts: A plan within the rules, as vehicles by site.
            *others: The program's other integer variables, as pairs of their numbers and their
                values under that plan. None may be left out.
        """
        parts = [(self.vehicles, counts), *others]
        if self.is_open is not self.vehicles:
            parts.insert(1, (self.is_open, np.sign(counts)))
        variables, values = (np.concatenate(it, axis=None) for it in zip(*parts, strict=True))
        return variables, values


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteRules:
    """Where vehicles may stand. A plan is `counts`: the vehicles at each site, in the sites' order.

    A model gets its rules as `request.rules`, made from the planner's settings.

    Attributes:
        lower: By site, the fewest vehicles.
        upper: By site, the most vehicles. 0 bars the site.
        today: By site, the vehicles that stand there today.
        vehicles: The size of the fleet, or None where the model chooses it.
        max_moves: The most vehicles that may be taken from where they stand today. Default: any.
        max_stations: The most sites that may have a vehicle. Default: any.
    """

    lower: Ints
    upper: Ints
    today: Ints
    vehicles: int | None
    max_moves: int | None = None
    max_stations: int | None = None

    @property
    def fleet_size(self) -> int:
        """`vehicles`, for a method that needs a fleet of fixed size."""
        assert self.vehicles is not None
        return self.vehicles

    @property
    def most_stations(self) -> int:
        """The least of the fleet's size, the limit on stations and the number of usable sites."""
        limits = (self.vehicles, self.max_stations, int(np.count_nonzero(self.upper)))
        return min(limit for limit in limits if limit is not None)

    def moves(self, counts: Ints) -> int:
        """The number of vehicles that a plan takes from where they stand today.

        Args:
            counts: The plan, as vehicles by site.
        """
        return int(np.maximum(self.today - counts, 0).sum())

    def allows(self, counts: Ints) -> bool:
        """Whether a plan keeps every rule.

        Args:
            counts: The plan, as vehicles by site.
        """
        return bool(
            ((self.lower <= counts) & (counts <= self.upper)).all()
            and self.vehicles in (None, counts.sum())
            and (self.max_moves is None or self.moves(counts) <= self.max_moves)
            and (self.max_stations is None or np.count_nonzero(counts) <= self.max_stations)
        )

    def allows_moves(self, counts: Ints, sources: Ints, targets: Ints | int) -> Flags:
        """Whether one vehicle may go from each source to each target.

        Args:
            counts: A plan within the rules, as vehicles by site.
            sources: The positions of the sites that a vehicle would leave.
            targets: The positions of the sites that it would go to. The two broadcast.

        Returns:
            For each pair, whether the plan still keeps the rules. False where the two are one site.
        """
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
        """Add the vehicles to a program, at no cost, with rows for every rule.

        Args:
            program: The program, which is changed in place.
            needs_open: Whether `is_open` must be 0 or 1. By default it may be the count of vehicles
                itself, which does for covering and makes a smaller program.

        Returns:
            The new variables.
        """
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
        """A random plan within the rules, for a fleet of fixed size.

        Args:
            rng: The source of chance. Plans are not all equally likely.

        Returns:
            The vehicles by site, or None if the rules allow no plan.
        """
        counts = self.filled(self.lower, rng.permutation(len(self.lower)))
        if self.allows(counts):
            return counts
        # Only a limit on stations together with one on moves gets here. The program is tiny.
        program = Program()
        fleet = self.add_to(program)
        return solve_program(program, Run()).whole(fleet.vehicles)

    def filled(self, counts: Ints, order: Ints) -> Ints:
        """The plan with the rest of a fleet of fixed size added.

        Under a limit on moves, vehicles first go where they stand today. Then each empty site gets
        one, and then the sites are filled up.

        Args:
            counts: The vehicles that are placed so far, by site.
            order: The positions of all the sites, the most wanted first.

        Returns:
            A new plan. It may still break a rule, so check it with `allows`.
        """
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
