"""What a method hands back."""

from dataclasses import dataclass

from emscore.arrays import Ints

PROOF_GAP = 1e-6


@dataclass(frozen=True, eq=False)
class Found:
    """The best plan seen, its cost, and a cost that no plan can go below.

    Attributes:
        counts: The vehicles at each site.
        cost: The plan's cost, in the unit of the method's objective. Lower is better. It is
            infinite where the method found no plan that serves every zone.
        bound: No plan within the rules costs less, in the same unit. Plus infinity proves that no
            plan serves every zone; minus infinity says nothing.
    """

    counts: Ints
    cost: float
    bound: float

    @property
    def proven(self) -> bool:
        """Whether the bound is within a millionth of the cost, so that the plan is optimal."""
        return self.cost - self.bound <= PROOF_GAP * min(abs(self.cost), abs(self.bound))
