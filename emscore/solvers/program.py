"""A mixed-integer program to minimise, written down as arrays."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from emscore.arrays import Flags, Floats, Ints

# Values for all the integer variables; HiGHS fills in the rest. With fewer it would search for
# the others first, and report that search's bounds as if they held for the whole program.
Start = tuple[Ints, Floats | Ints]


@dataclass
class Program:
    """A mixed-integer linear program that minimises `offset + cost @ values`.

    Variables are known by their numbers, which `add_variables` hands out. Begin with `Program()`
    and `SiteRules.add_to`, add variables and rows, and pass the whole to `solve_program`. To
    maximise, negate the costs.

    Attributes:
        offset: A constant that is added to the cost. Default 0.
        most_nodes: The search ends once it is past this many branch-and-bound nodes. Unlike the
            clock, this limit gives the same answer each time. Default: no limit.
        close_enough: The search is finished once no solution can cost this much less. Default 0.
        cost: By variable, the cost of one unit. It may be changed in place, as may the next three.
        lower: By variable, its least value.
        upper: By variable, its greatest value.
        integer: By variable, whether it must be a whole number.
        row_count: The number of rows that `require` has added.
    """

    offset: float = 0.0
    most_nodes: float = math.inf
    cost: Floats = field(default_factory=lambda: np.empty(0))
    lower: Floats = field(default_factory=lambda: np.empty(0))
    upper: Floats = field(default_factory=lambda: np.empty(0))
    integer: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))
    row_count: int = 0
    _entries: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    _limits: list[Floats] = field(default_factory=list)
    close_enough: float = 0.0

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return len(self.cost)

    @property
    def entry_count(self) -> int:
        """The number of coefficients in the rows, which is the measure of a program's size."""
        return sum(len(values) for _, _, values in self._entries)

    def add_variables(
        self,
        count: int,
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        integer: bool = False,
    ) -> Ints:
        """Add variables. Costs and limits are one number for all, or one for each.

        Args:
            count: How many to add.
            cost: The cost of one unit. Default 0.
            lower: The least value, which may be minus infinity. Default 0.
            upper: The greatest value. Default: no limit.
            integer: Whether they must be whole numbers. Default: no.

        Returns:
            The numbers of the new variables.
        """
        first = self.variable_count
        self.cost = np.append(self.cost, np.broadcast_to(cost, count))
        self.lower = np.append(self.lower, np.broadcast_to(lower, count))
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        self.integer = np.append(self.integer, np.full(count, integer))
        return np.arange(first, first + count, dtype=np.int64)

    def require(
        self,
        *terms: tuple[Any, Ints],
        at_least: ArrayLike = -math.inf,
        at_most: ArrayLike = math.inf,
    ) -> None:
        """Add the rows `at_least <= sum of (coefficients @ variables) <= at_most`.

        Args:
            *terms: Pairs of coefficients and variables' numbers. Coefficients are a matrix, dense
                or sparse, with a column per variable; a vector, for a single row; or one number,
                for a row per variable. All the terms must make the same number of rows.
            at_least: The lower limit, for all the rows or for each. Default: none.
            at_most: The upper limit, alike. Give both the same value for an equation.
        """
        count = 0
        for coefficients, variables in terms:
            if np.isscalar(coefficients):
                block = sparse.eye_array(len(variables), format="coo") * coefficients
            else:
                dense = not sparse.issparse(coefficients)
                block = sparse.coo_array(np.atleast_2d(coefficients) if dense else coefficients)
            count = block.shape[0]
            rows = block.row.astype(np.int64) + self.row_count
            self._entries.append((rows, variables[block.col], block.data.astype(float)))
        limits = np.broadcast_to(at_least, count), np.broadcast_to(at_most, count)
        self._limits.append(np.column_stack(limits).astype(float))
        self.row_count += count

    def rows(self) -> tuple[sparse.csr_array, Floats]:
        """The rows as arrays. `require` must have been called at least once.

        Returns:
            The coefficients, with a column per variable, and each row's lower and upper limit.
        """
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        shape = (self.row_count, self.variable_count)
        return sparse.csr_array((values, (rows, columns)), shape), np.vstack(self._limits)


@dataclass(frozen=True, eq=False)
class ProgramSolution:
    """The best values found, if any, and a cost that no solution can go below.

    Attributes:
        values: By variable, its value. None if no solution was found.
        cost: The cost of those values, with the program's offset. Infinite without any.
        bound: No solution costs less. Minus infinity if nothing is known.
        finished: Whether the search came to its end: the values are optimal to a relative gap of
            2e-7 or to the program's `close_enough`, or there are none.
    """

    values: Floats | None = None
    cost: float = math.inf
    bound: float = -math.inf
    finished: bool = False

    @property
    def infeasible(self) -> bool:
        """Whether the search ended with no solution. HiGHS may say so of an unbounded program."""
        return self.finished and self.values is None

    def whole(self, variables: Ints) -> Ints | None:
        """The values of some variables, rounded to whole numbers.

        Args:
            variables: Their numbers.

        Returns:
            Their values, or None if no solution was found.
        """
        return None if self.values is None else np.rint(self.values[variables]).astype(np.int64)


def groups(group_of_member: Ints, group_count: int, weights: ArrayLike = 1.0) -> sparse.coo_array:
    """Coefficients that add up the members of each group, one row per group.

    Args:
        group_of_member: By variable, the number of its group, from 0.
        group_count: The number of groups.
        weights: The coefficient, for all the members or for each. Default 1.
    """
    members = len(group_of_member)
    values = np.broadcast_to(np.asarray(weights, dtype=float), members)
    return sparse.coo_array((values, (group_of_member, np.arange(members))), (group_count, members))


def diagonal(weights: Floats | Ints) -> sparse.coo_array:
    """Coefficients that give each variable a row and a weight of its own.

    Args:
        weights: By variable, its coefficient.
    """
    return groups(np.arange(len(weights)), len(weights), weights)
