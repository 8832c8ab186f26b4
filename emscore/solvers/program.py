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
    """Variables are known by their numbers, which `add_variables` hands out."""

    offset: float = 0.0
    most_nodes: float = math.inf  # a limit on effort that, unlike the clock, repeats
    cost: Floats = field(default_factory=lambda: np.empty(0))
    lower: Floats = field(default_factory=lambda: np.empty(0))
    upper: Floats = field(default_factory=lambda: np.empty(0))
    integer: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))
    row_count: int = 0
    _entries: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    _limits: list[Floats] = field(default_factory=list)

    @property
    def variable_count(self) -> int:
        return len(self.cost)

    @property
    def entry_count(self) -> int:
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

        Coefficients are a matrix, dense or sparse; a vector, for a single row; or one number,
        for a row per variable.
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
        """The coefficients, and each row's lower and upper limit."""
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        shape = (self.row_count, self.variable_count)
        return sparse.csr_array((values, (rows, columns)), shape), np.vstack(self._limits)


@dataclass(frozen=True, eq=False)
class ProgramSolution:
    """The best values found, if any, and a cost that no solution can go below."""

    values: Floats | None = None
    cost: float = math.inf
    bound: float = -math.inf
    finished: bool = False

    @property
    def infeasible(self) -> bool:
        return self.finished and self.values is None

    def whole(self, variables: Ints) -> Ints | None:
        return None if self.values is None else np.rint(self.values[variables]).astype(np.int64)


def groups(group_of_member: Ints, group_count: int, weights: ArrayLike = 1.0) -> sparse.coo_array:
    """Coefficients that add up the members of each group, one row per group."""
    members = len(group_of_member)
    values = np.broadcast_to(np.asarray(weights, dtype=float), members)
    return sparse.coo_array((values, (group_of_member, np.arange(members))), (group_count, members))


def diagonal(weights: Floats | Ints) -> sparse.coo_array:
    """Coefficients that give each variable a row and a weight of its own."""
    return groups(np.arange(len(weights)), len(weights), weights)
